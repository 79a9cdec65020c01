let n = 700 (* size *)

type expr = Const of int | X | Sum of expr * expr | Product of expr * expr | Power of expr * int

let sum a b =
  match (a, b) with
  | Const 0, e | e, Const 0 -> e
  | _ -> Sum (a, b)

let product a b =
  match (a, b) with
  | Const 0, _ | _, Const 0 -> Const 0
  | Const 1, e | e, Const 1 -> e
  | _ -> Product (a, b)

let power base exponent = if exponent = 0 then Const 1 else if exponent = 1 then base else Power (base, exponent)

let rec derive = function
  | Const _ -> Const 0
  | X -> Const 1
  | Sum (a, b) -> sum (derive a) (derive b)
  | Product (a, b) -> sum (product (derive a) b) (product a (derive b))
  | Power (base, exponent) -> product (product (Const exponent) (power base (exponent - 1))) (derive base)

let rec derive_times times expr = if times = 0 then expr else derive_times (times - 1) (derive expr)

let rec raise_to base exponent = if exponent = 0 then 1 else base * raise_to base (exponent - 1) mod 65521

let rec eval expr x =
  match expr with
  | Const c -> c
  | X -> x
  | Sum (a, b) -> (eval a x + eval b x) mod 65521
  | Product (a, b) -> eval a x * eval b x mod 65521
  | Power (base, exponent) -> raise_to (eval base x) exponent

let formula i =
  let quadratic = Sum (Power (X, 2), Sum (Product (Const i, X), Const 1)) in
  let linear = Sum (Product (Const 3, X), Const (i mod 5)) in
  let cubic = Sum (Power (X, 3), Const 7) in
  Product (Power (quadratic, 3 + i mod 4), Product (linear, cubic))

let rec loop i total =
  if i > n then total else loop (i + 1) ((total * 31 + eval (derive_times 6 (formula i)) i) mod 1000000007)

let () = Printf.printf "%d: Number\n" (loop 1 0)
