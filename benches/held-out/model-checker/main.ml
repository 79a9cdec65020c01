let n = 6 (* size *)

type expr =
  | Value of int
  | Load of expr
  | Sum of expr * expr
  | Remainder of expr * int
  | Same of expr * expr
  | Below of expr * expr
  | Or of expr * expr

type instruction =
  | Store of expr * expr
  | Await of expr
  | Acquire of expr
  | Jump_if of expr * int
  | Take_ticket of expr * expr * int
  | Critical

type state = { places : int list; memory : int list }
type seen = Leaf | Node of int * seen * state * seen

let mix hash x = (hash * 1009 + x) mod 1000000007

let zeros count = List.init count (fun _ -> 0)
let rec get xs i = match xs with [] -> 0 | x :: rest -> if i = 0 then x else get rest (i - 1)
let rec set xs i value = match xs with [] -> xs | x :: rest -> if i = 0 then value :: rest else x :: set rest (i - 1) value

let rec compare_numbers xs ys =
  match xs, ys with
  | x :: x_rest, y :: y_rest -> if x = y then compare_numbers x_rest y_rest else x - y
  | _ -> 0

let compare a b =
  let order = compare_numbers a.places b.places in
  if order <> 0 then order else compare_numbers a.memory b.memory

let rec contains seen state =
  match seen with
  | Leaf -> false
  | Node (_, left, here, right) ->
    let order = compare state here in
    order = 0 || contains (if order < 0 then left else right) state

let split level left here right =
  match right with
  | Node (_, middle, next, (Node (far_level, _, _, _) as far)) when far_level = level ->
    Node (level + 1, Node (level, left, here, middle), next, far)
  | _ -> Node (level, left, here, right)

let skew level left here right =
  match left with
  | Node (left_level, far, previous, middle) when left_level = level ->
    split level far previous (Node (level, middle, here, right))
  | _ -> split level left here right

let rec insert seen state =
  match seen with
  | Leaf -> Node (1, seen, state, seen)
  | Node (level, left, here, right) ->
    if compare state here < 0 then skew level (insert left state) here right else split level left here (insert right state)

let rec evaluate expr memory =
  match expr with
  | Value x -> x
  | Load address -> get memory (evaluate address memory)
  | Sum (a, b) -> evaluate a memory + evaluate b memory
  | Remainder (a, divisor) -> evaluate a memory mod divisor
  | Same (a, b) -> if evaluate a memory = evaluate b memory then 1 else 0
  | Below (a, b) -> if evaluate a memory < evaluate b memory then 1 else 0
  | Or (a, b) -> if evaluate a memory <> 0 then 1 else evaluate b memory

let rec fetch code place =
  match code with [] -> Await (Value 0) | instruction :: rest -> if place = 0 then instruction else fetch rest (place - 1)

let rec successors processes who places memory =
  match processes with
  | [] -> []
  | (code, length) :: rest -> (
    let others = successors rest (who + 1) places memory in
    let place = get places who in
    let go target memory = { places = set places who (target mod length); memory } :: others in
    match fetch code place with
    | Store (address, value) -> go (place + 1) (set memory (evaluate address memory) (evaluate value memory))
    | Await test -> if evaluate test memory <> 0 then go (place + 1) memory else others
    | Acquire address ->
      let lock = evaluate address memory in
      if get memory lock = 0 then go (place + 1) (set memory lock 1) else others
    | Jump_if (test, target) -> go (if evaluate test memory <> 0 then target else place + 1) memory
    | Take_ticket (from, holder, limit) ->
      let counter = evaluate from memory in
      let ticket = get memory counter in
      go (place + 1) (set (set memory counter ((ticket + 1) mod limit)) (evaluate holder memory) ticket)
    | Critical -> go (place + 1) memory)

let rec inside processes places who =
  match processes with
  | [] -> 0
  | (code, _) :: rest -> inside rest places (who + 1) + (match fetch code (get places who) with Critical -> 1 | _ -> 0)

let explore count variables allowed program =
  let processes = List.init count (fun who -> let code = program who in (code, List.length code)) in
  let rec admit found next seen states =
    match found with
    | [] -> (next, seen, states)
    | state :: rest ->
      if contains seen state then admit rest next seen states
      else admit rest (state :: next) (insert seen state) (states + 1)
  in
  let rec visit layer depth next seen states deadlocks breaches =
    match layer, next with
    | [], [] -> mix (mix (mix states deadlocks) breaches) depth
    | [], _ -> visit next (depth + 1) [] seen states deadlocks breaches
    | { places; memory } :: rest, _ ->
      let found = successors processes 0 places memory in
      let stuck = match found with [] -> 1 | _ -> 0 in
      let breach = if inside processes places 0 > allowed then 1 else 0 in
      let next, seen, states = admit found next seen states in
      visit rest depth next seen states (deadlocks + stuck) (breaches + breach)
  in
  let start = { places = zeros count; memory = zeros variables } in
  visit [ start ] 0 [] (insert Leaf start) 1 0 0

let variable address = Load (Value address)
let assign address value = Store (Value address, Value value)

let philosopher who =
  [ Acquire (Value who); Acquire (Value ((who + 1) mod n)); Critical; assign who 0; assign ((who + 1) mod n) 0 ]

let ticket_lock count who =
  [ Take_ticket (Value 0, Value (2 + who), count); Await (Same (variable 1, variable (2 + who))); Critical;
    assign (2 + who) 0; Store (Value 1, Remainder (Sum (variable 1, Value 1), count)) ]

let filter_lock count who =
  let rec climb level =
    let rec pass other =
      if other = count then climb (level + 1)
      else if other = who then pass (other + 1)
      else
        let relieved = Same (Same (variable (count + level), Value who), Value 0) in
        Await (Or (Below (variable other, Value level), relieved)) :: pass (other + 1)
    in
    if level = count then [ Critical; assign who 0 ] else assign who level :: assign (count + level) who :: pass 0
  in
  climb 1

let careless_lock _ = [ Jump_if (variable 0, 0); assign 0 1; Critical; assign 0 0 ]

let () =
  [ explore 5 7 1 (ticket_lock 5); explore 4 8 1 (filter_lock 4); explore 5 1 1 careless_lock ]
  |> List.fold_left mix (explore n n (n / 2) philosopher)
  |> Printf.printf "%d: Number\n"
