let n = 140000 (* size *)

type heap = Empty | Node of int * int * heap * heap

let rank = function Empty -> 0 | Node (r, _, _, _) -> r

let make key a b = if rank a >= rank b then Node (rank b + 1, key, a, b) else Node (rank a + 1, key, b, a)

let rec merge a b =
  match (a, b) with
  | Empty, heap | heap, Empty -> heap
  | Node (_, a_key, a_left, a_right), Node (_, b_key, b_left, b_right) ->
    if a_key <= b_key then make a_key a_left (merge a_right b) else make b_key b_left (merge a b_right)

let insert key heap = merge (Node (1, key, Empty, Empty)) heap

let next seed = seed * 48271 mod 2147483647

let rec fill count seed heap = if count = 0 then heap else fill (count - 1) (next seed) (insert (seed mod 100000) heap)

let rec simulate steps seed heap =
  if steps = 0 then heap
  else
    match heap with
    | Empty -> heap
    | Node (_, time, left, right) ->
      simulate (steps - 1) (next seed) (insert (time + seed mod 100000) (merge left right))

let rec drain heap sum =
  match heap with
  | Empty -> sum
  | Node (_, key, left, right) -> drain (merge left right) ((sum * 31 + key) mod 1000000007)

let () = Printf.printf "%d: Number\n" (drain (simulate n 7 (fill 10000 42 Empty)) 0)
