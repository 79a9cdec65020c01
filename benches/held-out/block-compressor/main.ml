let n = 5 (* size *)

let rec range low high = if low = high then [] else low :: range (low + 1) high
let rec nth xs i = match xs with [] -> failwith "too short" | x :: rest -> if i = 0 then x else nth rest (i - 1)

let rec merge in_order xs ys acc =
  match xs, ys with
  | [], rest | rest, [] -> List.rev_append acc rest
  | x :: more_xs, y :: more_ys ->
    if in_order x y then merge in_order more_xs ys (x :: acc) else merge in_order xs more_ys (y :: acc)

let rec sorted in_order element low high =
  if high - low = 1 then [ element low ]
  else
    let middle = (low + high) / 2 in
    merge in_order (sorted in_order element low middle) (sorted in_order element middle high) []

type table = Cell of int | Fork of table * int * table

let rec fill xs low high =
  if high - low = 1 then match xs with [] -> failwith "too short" | x :: rest -> (Cell x, rest)
  else
    let middle = (low + high) / 2 in
    let left, later = fill xs low middle in
    let right, rest = fill later middle high in
    (Fork (left, middle, right), rest)

let table_of xs count = fst (fill xs 0 count)
let rec get table i = match table with Cell x -> x | Fork (left, middle, right) -> get (if i < middle then left else right) i

let hosts = [ "alder"; "birch"; "cedar"; "elm"; "hazel" ]
let verbs = [ "GET"; "GET"; "PUT"; "POST" ]
let folders = [ "images"; "users"; "orders"; "search"; "help"; "cart"; "news" ]

let entry luck =
  nth hosts (luck mod 5) ^ " " ^ nth verbs (luck / 5 mod 4) ^ " /" ^ nth folders (luck / 20 mod 7) ^ "/"
  ^ string_of_int (luck / 140 mod 300) ^ if luck / 42000 mod 9 = 0 then " missing\n" else " ok\n"

let rec log lines luck =
  if lines = 1 then entry luck
  else log (lines / 2) (luck * 48271 mod 2147483647) ^ log (lines - lines / 2) ((luck * 16807 + 1) mod 2147483647)

let transform text =
  let count = String.length text in
  let in_order i j =
    let rec from k =
      let a = text.[(i + k) mod count] and b = text.[(j + k) mod count] in
      if a = b then k = count || from (k + 1) else a < b
    in
    from 0
  in
  let rec find starts place = match starts with [] | 0 :: _ -> place | _ :: rest -> find rest (place + 1) in
  let order = sorted in_order Fun.id 0 count in
  (List.map (fun i -> Char.code text.[(i + count - 1) mod count]) order, find order 0)

let restore last start count =
  let bytes = table_of last count in
  let in_order ((x : int), _) (y, _) = x <= y in
  let next = table_of (List.map snd (sorted in_order (fun i -> (get bytes i, i)) 0 count)) count in
  let rec follow i left acc = if left = 0 then List.rev acc else follow (get next i) (left - 1) (get bytes i :: acc) in
  follow (get next start) count []

let alphabet = range 0 128
let rec without (x : int) = function [] -> [] | y :: rest -> if x = y then rest else y :: without x rest
let rec rank_of (x : int) xs rank = match xs with [] -> rank | y :: rest -> if x = y then rank else rank_of x rest (rank + 1)
let rec to_ranks recent = function [] -> [] | x :: rest -> rank_of x recent 0 :: to_ranks (x :: without x recent) rest

let rec from_ranks recent = function
  | [] -> []
  | rank :: rest ->
    let x = nth recent rank in
    x :: from_ranks (x :: without x recent) rest

type token = Zeros of int | Rank of int

let after zeros tokens = if zeros = 0 then tokens else Zeros zeros :: tokens

let rec to_tokens ranks zeros =
  match ranks with
  | [] -> after zeros []
  | 0 :: rest -> to_tokens rest (zeros + 1)
  | rank :: rest -> after zeros (Rank rank :: to_tokens rest 0)

let rec pad zeros ranks = if zeros = 0 then ranks else pad (zeros - 1) (0 :: ranks)

let rec from_tokens = function
  | [] -> []
  | Zeros count :: rest -> pad count (from_tokens rest)
  | Rank rank :: rest -> rank :: from_tokens rest

let put_bit (bytes, partial) bit =
  let longer = 2 * partial + bit in
  if longer < 256 then (bytes, longer) else ((longer - 256) :: bytes, 1)

let rec put_number writer x = if x = 1 then put_bit writer 1 else put_bit (put_number (put_bit writer 0) (x / 2)) (x mod 2)

let put_token writer = function
  | Zeros count -> put_number (put_bit writer 0) count
  | Rank rank -> put_number (put_bit writer 1) rank

let rec finish ((bytes, partial) as writer) = if partial = 1 then List.rev bytes else finish (put_bit writer 0)

let get_bit (bytes, weight) =
  match bytes with
  | [] -> failwith "the block is cut short"
  | byte :: rest -> (byte / weight mod 2, if weight = 1 then (rest, 128) else (bytes, weight / 2))

let rec get_number reader =
  let first, reader = get_bit reader in
  if first = 1 then (1, reader)
  else
    let high, reader = get_number reader in
    let low, reader = get_bit reader in
    (2 * high + low, reader)

let rec get_tokens reader left =
  if left = 0 then []
  else
    let kind, reader = get_bit reader in
    let x, reader = get_number reader in
    if kind = 0 then Zeros x :: get_tokens reader (left - x) else Rank x :: get_tokens reader (left - 1)

let compress text =
  let last, start = transform text in
  let header = put_number (put_number ([], 1) (String.length text)) (start + 1) in
  finish (List.fold_left put_token header (to_tokens (to_ranks alphabet last) 0))

let expand bytes =
  let count, reader = get_number (bytes, 128) in
  let start, reader = get_number reader in
  restore (from_ranks alphabet (from_tokens (get_tokens reader count))) (start - 1) count

let rec matches text i = function
  | [] -> i = String.length text
  | x :: rest -> Char.code text.[i] = x && matches text (i + 1) rest

let mix hash x = (hash * 1009 + x) mod 1000000007

let block hash number =
  let text = log 700 (12345 + number * 7919) in
  let packed = compress text in
  if matches text 0 (expand packed) then List.fold_left mix hash packed else failwith "the block changed"

let () = Printf.printf "%d: Integer\n" (List.fold_left block 0 (range 0 n))
