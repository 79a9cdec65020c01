let n = 24 (* size *)

type term = Var of int | Lam of term | App of term * term

let rec shift term by cutoff =
  match term with
  | Var k -> if k < cutoff then term else Var (k + by)
  | Lam body -> Lam (shift body by (cutoff + 1))
  | App (f, x) -> App (shift f by cutoff, shift x by cutoff)

let rec substitute term depth value =
  match term with
  | Var k -> if k < depth then term else if k = depth then shift value depth 0 else Var (k - 1)
  | Lam body -> Lam (substitute body (depth + 1) value)
  | App (f, x) -> App (substitute f depth value, substitute x depth value)

let rec weak_head = function
  | App (f, x) -> (
    match weak_head f with
    | Lam body -> weak_head (substitute body 0 x)
    | callee -> App (callee, x))
  | term -> term

let rec normalise term =
  match weak_head term with
  | Var _ as variable -> variable
  | Lam body -> Lam (normalise body)
  | App (f, x) -> App (normalise f, normalise x)

let rec nodes = function
  | Var _ -> 1
  | Lam body -> 1 + nodes body
  | App (f, x) -> 1 + nodes f + nodes x

let app2 f x y = App (App (f, x), y)

let numeral k =
  let rec calls count = if count = 0 then Var 0 else App (Var 1, calls (count - 1)) in
  Lam (Lam (calls k))

let yes = Lam (Lam (Var 1))
let no = Lam (Lam (Var 0))
let is_zero = Lam (app2 (Var 0) (Lam no) yes)
let plus = Lam (Lam (Lam (Lam (app2 (Var 3) (Var 1) (app2 (Var 2) (Var 1) (Var 0))))))
let times = Lam (Lam (Lam (App (Var 2, App (Var 1, Var 0)))))
let pred =
  Lam (Lam (Lam (App (app2 (Var 2) (Lam (Lam (App (Var 0, App (Var 1, Var 3))))) (Lam (Var 1)), Lam (Var 0)))))
let half = Lam (App (Var 1, App (Var 0, Var 0)))
let fix = Lam (App (half, half))
let factorial =
  App (fix, Lam (Lam (
    app2 (App (is_zero, Var 0)) (numeral 1) (app2 times (Var 0) (App (Var 1, App (pred, Var 0)))))))

let rec loop i sum =
  if i > n then sum
  else
    let term = app2 plus (App (factorial, numeral (i mod 3 + 2))) (numeral (i mod 10)) in
    loop (i + 1) ((sum * 31 + nodes (normalise term)) mod 1000000007)

let () = Printf.printf "%d: Number\n" (loop 1 0)
