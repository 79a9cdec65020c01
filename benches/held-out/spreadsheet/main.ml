let n = 110 (* size *)

let rec count f sofar low high = if high < low then sofar else count f (f sofar low) (low + 1) high

type 'a map = Blank | Entry of 'a map * 'a option * 'a map

let rec find map key =
  match map with
  | Blank -> None
  | Entry (even, here, odd) -> if key = 1 then here else find (if key mod 2 = 0 then even else odd) (key / 2)

let rec store map key value =
  match map with
  | Blank -> store (Entry (map, None, map)) key value
  | Entry (even, here, odd) ->
    if key = 1 then Entry (even, value, odd)
    else if key mod 2 = 0 then Entry (store even (key / 2) value, here, odd)
    else Entry (even, here, store odd (key / 2) value)

let columns = 8
let rows = 400

type operator = Add | Subtract | Multiply | Divide | Less
type summary = Sum | Max

type formula =
  | Number of int
  | Cell of int
  | Binary of operator * formula * formula
  | If of formula * formula * formula
  | Or_else of formula * formula
  | Range of summary * int * int

let parse text =
  let peek i = if i < String.length text then text.[i] else '\000' in
  let expect mark i = if peek i = mark then i + 1 else failwith ("expected " ^ String.make 1 mark) in
  let rec number i sofar =
    match peek i with '0' .. '9' as c -> number (i + 1) (10 * sofar + Char.code c - 48) | _ -> (sofar, i)
  in
  let cell i =
    let row, after = number (i + 1) 0 in
    (row * columns + Char.code (peek i) - 65, after)
  in
  let range summary i =
    let first, colon = cell (expect '(' i) in
    let last, after = cell (expect ':' colon) in
    (Range (summary, first, last), expect ')' after)
  in
  let operator_at level c =
    match level, c with
    | 0, '<' -> Some Less
    | 1, '+' -> Some Add
    | 1, '-' -> Some Subtract
    | 2, '*' -> Some Multiply
    | 2, '/' -> Some Divide
    | _ -> None
  in
  let rec formula level i =
    if level = 3 then atom i
    else
      let left, after = formula (level + 1) i in
      chain level left after
  and chain level left i =
    match operator_at level (peek i) with
    | None -> (left, i)
    | Some operator ->
      let right, after = formula (level + 1) (i + 1) in
      chain level (Binary (operator, left, right)) after
  and atom i =
    match peek i with
    | '0' .. '9' ->
      let x, after = number i 0 in
      (Number x, after)
    | '(' ->
      let inner, after = formula 0 (i + 1) in
      (inner, expect ')' after)
    | 'S' -> range Sum (i + 3)
    | 'M' -> range Max (i + 3)
    | 'I' ->
      let test, second = formula 0 (expect '(' (i + 2)) in
      let yes, third = formula 0 (expect ',' second) in
      let no, after = formula 0 (expect ',' third) in
      (If (test, yes, no), expect ')' after)
    | 'T' ->
      let first, second = formula 0 (expect '(' (i + 3)) in
      let other, after = formula 0 (expect ',' second) in
      (Or_else (first, other), expect ')' after)
    | _ ->
      let place, after = cell i in
      (Cell place, after)
  in
  fst (formula 0 0)

let rec cells_of first last others = if last < first then others else cells_of first (last - columns) (last :: others)

let rec inputs formula others =
  match formula with
  | Number _ -> others
  | Cell place -> place :: others
  | Binary (_, a, b) | Or_else (a, b) -> inputs a (inputs b others)
  | If (a, b, c) -> inputs a (inputs b (inputs c others))
  | Range (_, first, last) -> cells_of first last others

type value = Good of int | Bad of string

let read values place = match find values place with None -> 0 | Some (Good x) -> x | Some (Bad why) -> failwith why

let rec evaluate values = function
  | Number x -> x
  | Cell place -> read values place
  | Binary (operator, left, right) -> (
    let a = evaluate values left in
    let b = evaluate values right in
    match operator with
    | Add -> a + b
    | Subtract -> a - b
    | Multiply -> a * b
    | Divide -> if b = 0 then failwith "division by zero" else a / b
    | Less -> if a < b then 1 else 0)
  | If (test, yes, no) -> evaluate values (if evaluate values test = 0 then no else yes)
  | Or_else (first, other) -> ( try evaluate values first with Failure _ -> evaluate values other)
  | Range (summary, first, last) ->
    let add sofar place =
      let x = read values place in
      match summary with Sum -> sofar + x | Max -> if sofar < x then x else sofar
    in
    List.fold_left add 0 (cells_of first last [])

let readers_of readers place = match find readers place with None -> [] | Some places -> places

let rec forget readers values place =
  match find values place with
  | None -> values
  | Some _ -> List.fold_left (forget readers) (store values place None) (readers_of readers place)

let rec refresh formulas values place =
  match find values place with
  | Some _ -> values
  | None ->
    let formula = match find formulas place with None -> Number 0 | Some known -> known in
    let ready = List.fold_left (refresh formulas) values (inputs formula []) in
    store ready place (Some (try Good (evaluate ready formula) with Failure why -> Bad why))

let enter (formulas, readers, values) place text =
  let formula = parse text in
  let subscribe sofar input = store sofar input (Some (place :: readers_of sofar input)) in
  (store formulas place (Some formula), List.fold_left subscribe readers (inputs formula []), forget readers values place)

let template row column =
  let r = string_of_int row in
  let back days = string_of_int (if row <= days then 1 else row - days) in
  match column with
  | 0 -> string_of_int (row * row mod 17)
  | 1 -> string_of_int (20 + row * 7 mod 31)
  | 2 -> "IF(10<A" ^ r ^ ",A" ^ r ^ "*B" ^ r ^ "*9/10,A" ^ r ^ "*B" ^ r ^ ")"
  | 3 -> if row = 1 then "C1" else "D" ^ back 1 ^ "+C" ^ r
  | 4 -> "C" ^ r ^ "/A" ^ r
  | 5 -> "SUM(C" ^ back 13 ^ ":C" ^ r ^ ")/14"
  | 6 -> "TRY(MAX(E" ^ back 4 ^ ":E" ^ r ^ "),B" ^ r ^ ")"
  | _ -> "IF(F" ^ r ^ "<D" ^ r ^ "/" ^ r ^ ",G" ^ r ^ "*2,(D" ^ r ^ "-D" ^ back 7 ^ ")/(G" ^ r ^ "+1))"

let first_cell = columns
let last_cell = (rows + 1) * columns - 1

let mix hash x = (hash * 1009 + x) mod 1000000007

let rec session edits luck sheet hash =
  if edits = 0 then hash
  else
    let place = (1 + luck mod rows) * columns + luck / rows mod 2 in
    let formulas, readers, stale = enter sheet place (string_of_int (luck / 1000 mod 40)) in
    let values = count (refresh formulas) stale first_cell last_cell in
    let look sofar row =
      mix sofar (try evaluate values (Cell (row * columns + 4 + row mod 4)) with Failure why -> String.length why)
    in
    session (edits - 1) (luck * 48271 mod 2147483647) (formulas, readers, values) (count look hash 1 rows)

let fill_in sheet place = enter sheet place (template (place / columns) (place mod columns))

let () = Printf.printf "%d: Integer\n" (session n 987654 (count fill_in (Blank, Blank, Blank) first_cell last_cell) 0)
