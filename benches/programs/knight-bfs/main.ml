let n = 28 (* size *)

let push x (front, back) = (front, x :: back)

let rec pop = function
  | x :: rest, back -> Some (x, (rest, back))
  | [], [] -> None
  | [], back -> pop (List.rev back, [])

type set = Empty | Node of set * int * set * int

let height = function Empty -> 0 | Node (_, _, _, h) -> h

let node left key right =
  let l = height left and r = height right in
  Node (left, key, right, 1 + if l < r then r else l)

let balance left key right =
  if height right + 1 < height left then
    match left with
    | Node (a, x, b, _) when height b <= height a -> node a x (node b key right)
    | Node (a, x, Node (c, y, d, _), _) -> node (node a x c) y (node d key right)
    | _ -> failwith "empty set"
  else if height left + 1 < height right then
    match right with
    | Node (a, x, b, _) when height a <= height b -> node (node left key a) x b
    | Node (Node (c, y, d, _), x, b, _) -> node (node left key c) y (node d x b)
    | _ -> failwith "empty set"
  else node left key right

let rec add x set =
  match set with
  | Empty -> Node (Empty, x, Empty, 1)
  | Node (left, key, right, _) ->
    if x < key then balance (add x left) key right else if key < x then balance left key (add x right) else set

let rec member x = function
  | Empty -> false
  | Node (left, key, right, _) -> x = key || member x (if x < key then left else right)

let side = 60
let jumps = [ (1, 2); (2, 1); (2, -1); (1, -2); (-1, -2); (-2, -1); (-2, 1); (-1, 2) ]

let explore board =
  let free x y = 0 <= x && x < side && 0 <= y && y < side && 0 < (x * x + 3 * y + x * y * board) mod 11 in
  let rec search queue seen total =
    match pop queue with
    | None -> total
    | Some ((x, y, moves), rest) -> expand x y moves jumps rest seen (total + moves)
  and expand x y moves untried queue seen total =
    match untried with
    | [] -> search queue seen total
    | (dx, dy) :: rest ->
      let square = (x + dx) * side + y + dy in
      if free (x + dx) (y + dy) && not (member square seen) then
        expand x y moves rest (push (x + dx, y + dy, moves + 1) queue) (add square seen) total
      else expand x y moves rest queue seen total
  in
  search ([ (0, 0, 0) ], []) (add 0 Empty) 0

let rec loop i sum = if n < i then sum else loop (i + 1) ((sum * 31 + explore i) mod 1000000007)

let () = Printf.printf "%d: Integer\n" (loop 1 0)
