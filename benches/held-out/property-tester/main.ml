let n = 8 (* size *)
let batch_size = 5000

type expr = Literal of int | Variable of int | Binary of int * expr * expr

let below bound _ seed =
  let next = seed * 48271 mod 2147483647 in
  (next mod bound, next)

let map f g depth seed =
  let x, seed = g depth seed in
  (f x, seed)

let apply functions g depth seed =
  let f, seed = functions depth seed in
  let x, seed = g depth seed in
  (f x, seed)

let either percent g h depth seed =
  let roll, seed = below 100 depth seed in
  if roll < percent then g depth seed else h depth seed

let deeper leaf branch depth seed = if depth = 0 then leaf depth seed else branch (depth - 1) seed

let many count g depth seed =
  let rec loop left sofar seed =
    if left = 0 then (sofar, seed) else let x, seed = g depth seed in loop (left - 1) (x :: sofar) seed
  in
  loop count [] seed

let binary op left right = Binary (op, left, right)

let leaf : int -> int -> expr * int = either 45 (map (fun k -> Literal k) (below 6)) (map (fun v -> Variable v) (below 3))
let operator : int -> int -> (expr -> expr -> expr) * int = map binary (below 4)

let rec expression depth seed =
  let branch = apply (apply operator expression) expression in
  deeper leaf (either 25 leaf branch) depth seed

let rec hash = function
  | Literal k -> k + 1
  | Variable v -> v + 11
  | Binary (op, l, r) -> (hash l * 92821 + hash r * 68917 + op * 7 + 17) mod 1000000007

let rec weight = function Binary (_, l, r) -> weight l + 1 + weight r | _ -> 1

type corpus = Tip | Entry of corpus * int * expr * corpus

let rec add corpus bits key e =
  match corpus with
  | Tip -> Some (Entry (Tip, key, e, Tip))
  | Entry (even, k, x, odd) ->
    if k = key then None
    else if bits mod 2 = 0 then match add even (bits / 2) key e with None -> None | Some t -> Some (Entry (t, k, x, odd))
    else match add odd (bits / 2) key e with None -> None | Some t -> Some (Entry (even, k, x, t))

let rec corpus_weight = function
  | Tip -> 0
  | Entry (even, _, e, odd) -> corpus_weight even + weight e + corpus_weight odd

let compute op a b =
  match op with
  | 0 -> Some ((a + b) mod 256)
  | 1 -> Some (if a < b then 0 else a - b)
  | 2 -> Some (a * b mod 256)
  | _ -> if b = 0 then None else Some (a / b)

let rec evaluate = function
  | Literal k -> Some k
  | Variable v -> Some (7 + 30 * v)
  | Binary (op, l, r) -> (
    match evaluate l with
    | None -> None
    | Some a -> (match evaluate r with None -> None | Some b -> compute op a b))

let constants op l r =
  match (l, r) with
  | Literal a, Literal b -> (match compute op a b with None -> None | Some k -> Some (Literal k))
  | _ -> None

let neutral (which : int) unit op l r = match r with Literal k when op = which && k = unit -> Some l | _ -> None

let flipped rule op l r = rule op r l

let regroup (which : int) op l r =
  match l with Binary (inner, a, b) when op = which && inner = which -> Some (Binary (op, a, Binary (op, b, r))) | _ -> None

let or_else first second op l r = match first op l r with None -> second op l r | found -> found

let rule_sets =
  [ or_else constants (or_else (neutral 0 0) (neutral 2 1));
    or_else (regroup 2) (flipped (neutral 1 0));
    or_else (neutral 3 1) (regroup 1) ]

let rec rewrite rule = function
  | Binary (op, l, r) -> (
    let left = rewrite rule l and right = rewrite rule r in
    match rule op left right with None -> Binary (op, left, right) | Some simpler -> simpler)
  | e -> e

let breaks rule e =
  match evaluate e with
  | None -> false
  | Some before -> (match evaluate (rewrite rule e) with None -> true | Some after -> before <> after)

let rec smaller fails whole = function
  | Binary (op, l, r) -> (
    if fails (whole l) then Some (whole l)
    else if fails (whole r) then Some (whole r)
    else
      match smaller fails (fun x -> whole (Binary (op, x, r))) l with
      | None -> smaller fails (fun x -> whole (Binary (op, l, x))) r
      | found -> found)
  | _ -> None

let rec shrink fails e = match smaller fails (fun x -> x) e with None -> e | Some simpler -> shrink fails simpler

let admit ((corpus, fresh) as state) e =
  let key = hash e in
  match add corpus key key e with None -> state | Some larger -> (larger, e :: fresh)

let check fails ((count, digest) as findings) e =
  if fails e then (count + 1, (digest * 31 + hash (shrink fails e)) mod 1000000007) else findings

let check_all batch findings rule = List.fold_left (check (breaks rule)) findings batch

let rec campaign left corpus findings seed =
  if left = 0 then (corpus_weight corpus, findings)
  else
    let batch, seed = many batch_size expression 4 seed in
    let corpus, fresh = List.fold_left admit (corpus, []) batch in
    campaign (left - 1) corpus (List.fold_left (check_all fresh) findings rule_sets) seed

let () =
  let total, (count, digest) = campaign n Tip (0, 0) 2000 in
  Printf.printf "(%d, %d, %d): Integer * Integer * Integer\n" total count digest
