let n = 20 (* size *)

let min (a : int) b = if a < b then a else b
let max (a : int) b = if a < b then b else a
let clamp low high x = max low (min high x)

let rec fold low high step sofar = if low = high then sofar else fold (low + 1) high step (step sofar low)
let sum count term = fold 0 count (fun total i -> total + term i) 0

let tabulate count element =
  let rec build low high =
    if high - low = 1 then
      let value = element low in
      fun _ -> value
    else
      let middle = (low + high) / 2 in
      let left = build low middle in
      let right = build middle high in
      fun i -> if i < middle then left i else right i
  in
  build 0 count

let scramble x = (x * x + 12345) mod 1000003
let noise seed i = scramble (scramble ((seed * 7919 + i * 104729) mod 1000003) + i)

let rec parity x = if x = 0 then 0 else (x + parity (x / 2)) mod 2
let rec both a b = if a = 0 || b = 0 then 0 else a mod 2 * (b mod 2) + 2 * both (a / 2) (b / 2)
let rec differ a b = if a = 0 then b else if b = 0 then a else (a + b) mod 2 + 2 * differ (a / 2) (b / 2)
let rec bit_of x i = if i = 0 then x mod 2 else bit_of (x / 2) (i - 1)

let payload_bits = 107
let check_bits = 16
let memory = 5
let frame_bits = payload_bits + check_bits + memory
let coded_bits = 2 * frame_bits
let states = 32

let checksum bits =
  fold 0 payload_bits (fun register i ->
    let shifted = register mod 32768 * 2 in
    if register / 32768 = bits i then shifted else differ shifted 4129) 65535

let frame payload =
  let check = checksum payload in
  tabulate frame_bits (fun i ->
    if i < payload_bits then payload i
    else if i < payload_bits + check_bits then bit_of check (i - payload_bits)
    else 0)

let is_intact bits =
  let check = checksum bits in
  sum check_bits (fun i -> abs (bits (payload_bits + i) - bit_of check i)) = 0

let symbol_of = tabulate (2 * states) (fun window -> 2 * parity (both window 53) + parity (both window 47))

let encode bits =
  let window_at t = fold (t - memory) (t + 1) (fun window i -> 2 * window + if i < 0 then 0 else bits i) 0 in
  let symbols = tabulate frame_bits (fun t -> symbol_of (window_at t)) in
  tabulate coded_bits (fun i -> bit_of (symbols (i / 2)) (1 - i mod 2))

let side = 16
let interleave bits = tabulate coded_bits (fun i -> bits (i mod side * side + i / side))

let levels = 15
let transmit strength seed bits =
  let burst = noise seed 9999 mod coded_bits in
  tabulate coded_bits (fun i ->
    let hiss = sum 4 (fun k -> noise seed (4 * i + k) mod (strength + 1)) - 2 * strength in
    if i >= burst && i < burst + 10 then 7 + i mod 2 else clamp 0 levels (3 + 9 * bits i + hiss))

let unreachable = 100000

let costs_at received t =
  let first = received (2 * t) and second = received (2 * t + 1) in
  tabulate 4 (fun symbol -> abs (first - symbol / 2 * levels) + abs (second - symbol mod 2 * levels))

let decode received =
  let rec forward t metrics trace =
    if t = frame_bits then trace 0 (fun _ -> 0)
    else
      let costs = costs_at received t in
      let through window = metrics (window / 2) + costs (symbol_of window) in
      let next = tabulate states (fun state -> min (through state) (through (state + states))) in
      forward (t + 1) next (fun state later ->
        let window = if through state <= through (state + states) then state else state + states in
        trace (window / 2) (fun i -> if i = t then state mod 2 else later i))
  in
  forward 0 (fun state -> if state = 0 then 0 else unreachable) (fun _ bits -> tabulate frame_bits bits)

let raw_errors = 0
let bit_errors = 1
let resent = 2
let lost = 3
let fields = 4

let count field amount tally = tabulate fields (fun f -> tally f + if f = field then amount else 0)
let distance length a b = sum length (fun i -> abs (a i - b i))

let deliver strength seed tally =
  let payload = tabulate payload_bits (fun i -> noise (seed + 500000) i / 8 mod 2) in
  let sent = interleave (encode (frame payload)) in
  let rec attempt number before =
    let received = transmit strength (3 * seed + number) sent in
    let decoded = decode (interleave received) in
    let raw = distance coded_bits sent (fun i -> received i / 8) in
    let after = count bit_errors (distance payload_bits payload decoded) (count raw_errors raw before) in
    if is_intact decoded then after
    else if number = 2 then count lost 1 after
    else attempt (number + 1) (count resent 1 after)
  in
  attempt 0 tally

let session strength = fold 0 n (fun tally i -> deliver strength (strength * 1000 + i) tally) (fun _ -> 0)

let summarise hash strength =
  let tally = session strength in
  fold 0 fields (fun sofar field -> (sofar * 1009 + tally field) mod 1000000007) hash

let () = Printf.printf "%d: Number\n" (fold 3 8 summarise 0)
