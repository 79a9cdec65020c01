let n = 2000 (* size *)

type 'a result = Failure | Success of 'a * int

let pure value _ at = Success (value, at)

let bind p next text at =
  match p text at with
  | Failure -> Failure
  | Success (value, after) -> next value text after

let or_else p q text at =
  match p text at with
  | Failure -> q text at
  | success -> success

let satisfy test text at = if at < String.length text && test text.[at] then Success (text.[at], at + 1) else Failure

let symbol (wanted : char) meaning = bind (satisfy (fun byte -> byte = wanted)) (fun _ -> pure meaning)

let chain operand operator =
  let rec rest left = or_else (bind operator (fun f -> bind operand (fun right -> rest (f left right)))) (pure left) in
  bind operand rest

let digit = satisfy (fun byte -> '0' <= byte && byte <= '9')

let rec digits value byte =
  let sofar = value * 10 + Char.code byte - 48 in
  or_else (bind digit (digits sofar)) (pure sofar)

let number = bind digit (digits 0)

let add x y = (x + y) mod 65521
let subtract x y = (x + 65521 - y) mod 65521
let multiply x y = x * y mod 65521

let additive = or_else (symbol '+' add) (symbol '-' subtract)
let multiplicative = symbol '*' multiply
let opening = symbol '(' ()

let rec expression text at = chain term additive text at
and term text at = chain factor multiplicative text at
and factor text at = or_else number (bind opening inside) text at
and inside () = bind expression (symbol ')')

let rec generate depth seed =
  if depth = 0 then match seed mod 3 with 0 -> "7" | 1 -> "42" | _ -> "1905"
  else
    let left = generate (depth - 1) (seed * 48271 mod 2147483647) in
    let right = generate (depth - 1) (seed * 16807 mod 2147483647) in
    match seed mod 4 with
    | 0 -> left ^ "+" ^ right
    | 1 -> left ^ "*" ^ right
    | 2 -> left ^ "-(" ^ right ^ ")"
    | _ -> "(" ^ left ^ ")*" ^ right

let rec loop i sum =
  if n < i then sum
  else
    match expression (generate 7 i) 0 with
    | Failure -> failwith "no parse"
    | Success (value, after) -> loop (i + 1) ((sum * 31 + value + after) mod 1000000007)

let () = Printf.printf "%d: Integer\n" (loop 1 0)
