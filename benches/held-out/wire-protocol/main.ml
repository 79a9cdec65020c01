let n = 25000 (* size *)

type value = Nothing | Number of int | Range of int * int | Sequence of value list | Tagged of int * value

let mix hash x = (hash * 31 + x) mod 1000000007

let random bound seed =
  let next = seed * 48271 mod 2147483647 in
  (next mod bound, next)

let rec invent depth seed =
  let kind, seed = random (if depth = 0 then 5 else 10) seed in
  if kind = 0 then (Nothing, seed)
  else if kind < 4 then
    let k, seed = random (if kind = 1 then 100 else 3000000) seed in
    (Number k, seed)
  else if kind = 4 then
    let low, seed = random 50000 seed in
    let width, seed = random 300 seed in
    (Range (low, low + width), seed)
  else if kind < 8 then
    let count, seed = random 6 seed in
    let items, seed = invent_many (count + 1) (depth - 1) seed in
    (Sequence items, seed)
  else
    let tag, seed = random 200 seed in
    let inner, seed = invent (depth - 1) seed in
    (Tagged (tag, inner), seed)

and invent_many count depth seed =
  if count = 0 then ([], seed)
  else
    let first, seed = invent depth seed in
    let rest, seed = invent_many (count - 1) depth seed in
    (first :: rest, seed)

let rec put_number k rest = if k < 128 then k :: rest else (128 + k mod 128) :: put_number (k / 128) rest

let rec put value rest =
  match value with
  | Nothing -> 0 :: rest
  | Number k -> 1 :: put_number k rest
  | Range (low, high) -> 2 :: put_number low (put_number (high - low) rest)
  | Sequence items -> 3 :: put_all items rest
  | Tagged (tag, inner) -> 4 :: put_number tag (put inner rest)

and put_all items rest = match items with [] -> 5 :: rest | item :: others -> put item (put_all others rest)

let get_byte = function [] -> None | b :: rest -> Some (b, rest)

let rec get_number bytes =
  match get_byte bytes with
  | None -> None
  | Some (b, rest) when b < 128 -> Some (b, rest)
  | Some (b, rest) -> (match get_number rest with None -> None | Some (high, rest) -> Some (b - 128 + 128 * high, rest))

let rec get bytes =
  match get_byte bytes with
  | Some (0, rest) -> Some (Nothing, rest)
  | Some (3, rest) -> (match get_all rest with None -> None | Some (items, rest) -> Some (Sequence items, rest))
  | Some (((1 | 2 | 4) as kind), rest) -> (
    match get_number rest with
    | None -> None
    | Some (k, rest) ->
      if kind = 1 then Some (Number k, rest)
      else if kind = 2 then match get_number rest with None -> None | Some (width, rest) -> Some (Range (k, k + width), rest)
      else match get rest with None -> None | Some (inner, rest) -> Some (Tagged (k, inner), rest))
  | _ -> None

and get_all bytes =
  match get_byte bytes with
  | None -> None
  | Some (5, rest) -> Some ([], rest)
  | Some _ -> (
    match get bytes with
    | None -> None
    | Some (item, rest) -> (match get_all rest with None -> None | Some (items, rest) -> Some (item :: items, rest)))

let add_to_sums (low, high) b = ((low + b) mod 255, (high + low + b) mod 255)

let rec fletcher sums = function [] -> sums | b :: rest -> fletcher (add_to_sums sums b) rest

let rec escape = function
  | [] -> [ 192 ]
  | b :: rest -> if b = 192 || b = 219 then 219 :: (b + 1) :: escape rest else b :: escape rest

let frame payload =
  let low, high = fletcher (0, 0) payload in
  escape (low :: high :: payload)

let unframe = function
  | low :: high :: payload ->
    let a, b = fletcher (0, 0) payload in
    if a = low && b = high then match get payload with None -> None | Some (value, _) -> Some value else None
  | _ -> None

let receive (escaped, sofar) b =
  if b = 192 then ((false, []), Some (List.rev sofar))
  else if escaped then ((false, ((b + 255) mod 256) :: sofar), None)
  else if b = 219 then ((true, sofar), None)
  else ((false, b :: sofar), None)

let disturb b seed =
  let chance, seed = random 500 seed in
  if chance = 0 then random 256 seed else (b, seed)

let rec survey value (count, hash) =
  match value with
  | Nothing -> (count + 1, hash)
  | Number k -> (count + 1, mix hash k)
  | Range (low, high) -> (count + 1, mix (mix hash low) high)
  | Sequence items -> survey_all items (count + 1, hash)
  | Tagged (tag, inner) -> survey inner (count + 1, mix hash tag)

and survey_all items state = match items with [] -> state | item :: rest -> survey_all rest (survey item state)

let record (accepted, refused, count, hash) bytes =
  match unframe bytes with
  | None -> (accepted, refused + 1, count, hash)
  | Some value ->
    let count, hash = survey value (count, hash) in
    (accepted + 1, refused, count, hash)

let rec transmit bytes receiver log seed =
  match bytes with
  | [] -> (receiver, log, seed)
  | b :: rest -> (
    let heard, seed = disturb b seed in
    match receive receiver heard with
    | receiver, None -> transmit rest receiver log seed
    | receiver, Some whole -> transmit rest receiver (record log whole) seed)

let rec converse left receiver log seed =
  if left = 0 then log
  else
    let items, seed = invent_many 3 3 seed in
    let receiver, log, seed = transmit (frame (put (Sequence items) [])) receiver log seed in
    converse (left - 1) receiver log seed

let () =
  let accepted, refused, count, hash = converse n (false, []) (0, 0, 0, 0) 1055 in
  Printf.printf "(%d, %d, %d, %d): Integer * Integer * Integer * Integer\n" accepted refused count hash
