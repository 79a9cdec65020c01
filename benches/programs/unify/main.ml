let n = 20000 (* size *)

type term = Var of int | Apply of int * term list

exception Mismatch of string

let rec find (wanted : int) = function
  | [] -> None
  | (key, value) :: rest -> if key = wanted then Some value else find wanted rest

let rec resolve bindings term =
  match term with
  | Var v -> ( match find v bindings with None -> term | Some bound -> resolve bindings bound)
  | Apply _ -> term

let rec occurs bindings v term =
  match resolve bindings term with
  | Var w -> v = w
  | Apply (_, terms) -> occurs_in_any bindings v terms

and occurs_in_any bindings v = function
  | [] -> false
  | term :: rest -> occurs bindings v term || occurs_in_any bindings v rest

let extend bindings v term =
  if occurs bindings v term then raise_notrace (Mismatch "circular") else (v, term) :: bindings

let rec unify bindings s t =
  match (resolve bindings s, resolve bindings t) with
  | Var v, (Var w as right) -> if v = w then bindings else (v, right) :: bindings
  | Var v, term | term, Var v -> extend bindings v term
  | Apply (f, xs), Apply (g, ys) -> if f = g then unify_all bindings xs ys else raise_notrace (Mismatch "clash")

and unify_all bindings xs ys =
  match (xs, ys) with
  | x :: xrest, y :: yrest -> unify_all (unify bindings x y) xrest yrest
  | _ -> bindings

let rec nodes bindings term =
  match resolve bindings term with
  | Var _ -> 1
  | Apply (_, terms) -> 1 + nodes_of_all bindings terms

and nodes_of_all bindings = function
  | [] -> 0
  | term :: rest -> nodes bindings term + nodes_of_all bindings rest

let next seed = seed * 48271 mod 2147483647
let other seed = seed * 16807 mod 2147483647

let rec generate depth shape holes =
  if holes mod 5 = 0 then Var (holes mod 47)
  else
    let symbol = if depth = 0 then 0 else 1 + shape mod 3 in
    Apply (symbol, arguments symbol (depth - 1) (next shape) (next holes))

and arguments count depth shape holes =
  if count = 0 then []
  else generate depth shape holes :: arguments (count - 1) depth (other shape + 1) (other holes + 1)

let round i =
  let s = generate 5 (next i) (5 * i + 1) in
  let t = generate 5 (next i) (5 * i + 2) in
  try nodes (unify [] s t) s with Mismatch why -> String.length why

let rec loop i sum = if n < i then sum else loop (i + 1) ((sum * 31 + round i) mod 1000000007)

let () = Printf.printf "%d: Integer\n" (loop 1 0)
