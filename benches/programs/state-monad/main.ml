let n = 140000 (* size *)

let pair a b select = select a b
let first p = p (fun a _ -> a)
let second p = p (fun _ b -> b)

let unit x state = pair x state

let bind action next state =
  let outcome = action state in
  next (first outcome) (second outcome)

let get state = pair state state
let put state _ = pair 0 state
let map f action = bind action (fun x -> unit (f x))

let random = bind get (fun seed -> bind (put (seed * 48271 mod 2147483647)) (fun _ -> unit seed))
let die = map (fun k -> k mod 6 + 1) random
let roll = bind die (fun a -> bind die (fun b -> unit (a + b)))

let rec chase point =
  bind roll (fun total -> if total = point then unit 1 else if total = 7 then unit 0 else chase point)

let game =
  bind roll (fun total ->
    if total = 7 || total = 11 then unit 1
    else if total < 4 || total = 12 then unit 0
    else chase total)

let rec play games wins = if games = 0 then unit wins else bind game (fun won -> play (games - 1) (wins + won))

let () = Printf.printf "%d: Number\n" (first (play n 0 42))
