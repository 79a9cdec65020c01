let n = 18 (* size *)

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

let sum count term =
  let rec from i total = if i = count then total else from (i + 1) (total + term i) in
  from 0 0

let index_of_greatest count vector =
  let rec from i best = if i = count then best else from (i + 1) (if vector i > vector best then i else best) in
  from 1 0

let scramble x = (x * x + 12345) mod 1000003
let noise seed i = scramble (scramble ((seed * 7919 + i * 104729) mod 1000003) + i)

let alphabet = " abcdefghijklmnopqrstuvwxyz"
let letters = 27

let code_of letter =
  let rec between low high =
    let middle = (low + high) / 2 in
    let found = alphabet.[middle] in
    if letter = found then middle else if letter < found then between low middle else between (middle + 1) high
  in
  between 0 letters

let spell count code =
  let rec from i text = if i = count then text else from (i + 1) (text ^ String.make 1 alphabet.[code i]) in
  from 0 ""

let codes_of text = tabulate (String.length text) (fun i -> code_of text.[i])

let stock =
  "the fleet will leave the harbour at first light and wait behind the northern island until the \
   weather turns then send two quick boats to the bridge with fresh water and six boxes of maps \
   for the major who is to hold the crossing while every other company moves along the frozen river "

let stock_length = String.length stock

let rec word_after position =
  let rec from i word =
    let letter = stock.[i mod stock_length] in
    let longer = word ^ String.make 1 letter in
    if letter = ' ' then longer else from (i + 1) longer
  in
  if stock.[position mod stock_length] = ' ' then from (position + 1) "" else word_after (position + 1)

let compose seed words =
  let rec from i text = if i = words then text else from (i + 1) (text ^ word_after (noise seed i)) in
  from 0 ""

let shift text key direction =
  let period = String.length key and offsets = codes_of key in
  spell (String.length text) (fun i -> (code_of text.[i] + direction * offsets (i mod period) + letters) mod letters)

let sample_text = compose 1 150
let sample_length = String.length sample_text
let sample = codes_of sample_text

let log_frequencies kinds kind_at =
  let kind = tabulate (sample_length - 1) kind_at in
  tabulate kinds (fun (k : int) ->
    let count = sum (sample_length - 1) (fun i -> if kind i = k then 1 else 0) in
    int_of_float (Float.round (100. *. log (0.1 +. float count))))

let letter_score = log_frequencies letters sample
let pair_score = log_frequencies (letters * letters) (fun i -> sample i * letters + sample (i + 1))

let longest_key = 12

let find_period text count =
  let equal_at =
    tabulate (5 * longest_key) (fun gap -> sum (count - gap - 1) (fun i -> if text.[i] = text.[i + gap + 1] then 1 else 0))
  in
  let merit period =
    let multiples = 5 * longest_key / period in
    let equal = sum multiples (fun k -> equal_at ((k + 1) * period - 1)) in
    (float equal /. float multiples -. float count /. float letters) *. sqrt (float multiples)
  in
  1 + index_of_greatest longest_key (fun i -> merit (i + 1))

let best_offset score = index_of_greatest letters (tabulate letters score)

let find_key text =
  let count = String.length text in
  let period = find_period text count in
  let codes = codes_of text in
  let rows = count / period - 1 in
  let plain i offset = (codes i - offset + letters) mod letters in
  let guess =
    tabulate period (fun column ->
      best_offset (fun offset -> sum rows (fun row -> letter_score (plain (row * period + column) offset))))
  in
  let with_next column offset =
    let next = guess ((column + 1) mod period) in
    sum rows (fun row ->
      let i = row * period + column in
      pair_score (plain i offset * letters + plain (i + 1) next))
  in
  spell period (fun column -> best_offset (with_next column))

let intercept number =
  let message = compose (100 + number) 160 in
  let key = spell (5 + number mod 8) (fun i -> 1 + noise number i mod 26) in
  let secret = shift message key 1 in
  let found = find_key secret in
  let broken = shift secret found (-1) = message in
  Printf.printf "\"%s %s message %d\"\n" found (if broken then "opens" else "does not open") number;
  if broken then 1 else 0

let () = Printf.printf "%d\n" (sum n intercept)
