let n = 220 (* size *)

type tree = Leaf of int * int | Fork of int * tree * tree

let rec tally counts (symbol : int) =
  match counts with
  | [] -> [ (symbol, 1) ]
  | ((key, count) as entry) :: rest -> if key = symbol then (key, count + 1) :: rest else entry :: tally rest symbol

let weight (Leaf (w, _) | Fork (w, _, _)) = w

let rec insert tree forest =
  match forest with
  | [] -> [ tree ]
  | other :: rest -> if weight tree <= weight other then tree :: forest else other :: insert tree rest

let plant forest (symbol, count) = insert (Leaf (count, symbol)) forest

let rec combine = function
  | [] -> failwith "empty message"
  | [ tree ] -> tree
  | a :: b :: rest -> combine (insert (Fork (weight a + weight b, a, b)) rest)

let rec codes tree path table =
  match tree with
  | Leaf (_, symbol) -> (symbol, path) :: table
  | Fork (_, left, right) -> codes left (path @ [ false ]) (codes right (path @ [ true ]) table)

let rec lookup (symbol : int) = function
  | [] -> failwith "no code"
  | (key, bits) :: rest -> if key = symbol then bits else lookup symbol rest

let rec encode table = function
  | [] -> []
  | symbol :: rest -> lookup symbol table @ encode table rest

let rec decode root tree bits =
  match (tree, bits) with
  | Leaf (_, symbol), _ -> symbol :: decode root root bits
  | Fork _, [] -> []
  | Fork (_, left, right), bit :: rest -> decode root (if bit then right else left) rest

let sample = "it was the best of times, it was the worst of times, it was the age of wisdom"

let rec draw length seed =
  if length = 0 then []
  else Char.code sample.[seed mod String.length sample] :: draw (length - 1) (seed * 48271 mod 2147483647)

let mix sum x = (sum * 31 + x) mod 1000000007
let count_one count bit = if bit then count + 1 else count

let round i sum =
  let message = draw 2000 i in
  let counts = List.fold_left tally [] message in
  let tree = combine (List.fold_left plant [] counts) in
  let bits = encode (codes tree [] []) message in
  List.fold_left mix (List.fold_left count_one sum bits) (decode tree tree bits)

let rec loop i sum = if n < i then sum else loop (i + 1) (round i sum)

let () = Printf.printf "%d: Integer\n" (loop 1 0)
