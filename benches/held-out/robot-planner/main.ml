let n = 3 (* size *)

let min (a : int) b = if a < b then a else b
let max (a : int) b = if a < b then b else a
let mix hash x = (hash * 1009 + x) mod 1000000007

let rec fold low high step sofar = if low = high then sofar else fold (low + 1) high step (step sofar low)

let tabulate count element =
  let rec build low high =
    if high - low = 1 then
      let value = element low in
      fun _ -> value
    else
      let middle = (low + high) / 2 in
      let left = build low middle in
      let right = build middle high in
      fun i -> if i < middle then left i else right i
  in
  build 0 count

let scramble x = (x * x + 12345) mod 1000003
let noise seed i = scramble (scramble ((seed * 7919 + i * 104729) mod 1000003) + i)

let columns = 17
let rows = 13
let grid cell = tabulate rows (fun y -> tabulate columns (fun x -> cell x y))
let at cells x y = cells y x
let over_grid combine cell =
  fold 0 rows (fun outer y -> fold 0 columns (fun inner x -> combine inner (cell x y)) outer) 0

type ground = Dry | Wet | Crowded | Shelf

let warehouse seed =
  grid (fun x y ->
    let luck = noise seed (y * columns + x) mod 10 in
    if x mod 4 = 2 && y mod 4 <> 0 then Shelf else if luck < 2 then Wet else if luck < 3 then Crowded else Dry)

let step_cost ground = if ground = Crowded then 400 else 100
let slip_percent ground = if ground = Wet then 25 else 5

let docks = 5
let dock_x dock = dock * 4
let dock_y seed dock = noise (seed + 77) dock mod rows

let move floor x y heading arrive =
  let to_x = if heading = 1 then x + 1 else if heading = 3 then x - 1 else x in
  let to_y = if heading = 2 then y + 1 else if heading = 0 then y - 1 else y in
  if to_x < 0 || to_x >= columns || to_y < 0 || to_y >= rows || at floor to_x to_y = Shelf then arrive x y
  else arrive to_x to_y

let certainly outcome measure = measure outcome
let chance percent rare usual measure = (percent * rare measure + (100 - percent) * usual measure) / 100

let slips ground heading =
  let sideways = chance 50 (certainly ((heading + 1) mod 4)) (certainly ((heading + 3) mod 4)) in
  chance (2 * slip_percent ground) sideways (certainly heading)

let prospects floor values x y =
  let ground = at floor x y in
  let onward = tabulate 4 (fun heading -> move floor x y heading (at values)) in
  fun heading -> step_cost ground + slips ground heading onward

let least count cost = fold 1 count (fun best i -> min best (cost i)) (cost 0)
let cheapest count (cost : int -> int) = fold 1 count (fun best i -> if cost i < cost best then i else best) 0

let solve floor goal_x goal_y =
  let rec improve values =
    let better =
      grid (fun x y ->
        if (x = goal_x && y = goal_y) || at floor x y = Shelf then 0 else least 4 (prospects floor values x y))
    in
    let change = over_grid max (fun x y -> abs (at better x y - at values x y)) in
    if change <= 2 then better else improve better
  in
  improve (grid (fun x y -> 100 * (abs (x - goal_x) + abs (y - goal_y))))

let policy_of floor values = grid (fun x y -> cheapest 4 (prospects floor values x y))

let nothing _ = false
let add (added : int) set dock = dock = added || set dock
let never = 100000000

let rec tour_cost leg left seen here next =
  if seen next then never
  else if left = 1 then leg here next + leg next 0
  else leg here next + least docks (tour_cost leg (left - 1) (add next seen) next)

let best_tour leg =
  let rec extend left seen here =
    if left = 0 then fun _ -> 0
    else
      let next = cheapest docks (tour_cost leg left seen here) in
      let rest = extend (left - 1) (add next seen) next in
      fun i -> if i = 0 then next else rest (i - 1)
  in
  extend (docks - 1) (add 0 nothing) 0

let drive seed floor policies tour luck =
  let rec go leg spent luck x y =
    if leg = docks then spent
    else
      let dock = tour leg in
      if x = dock_x dock && y = dock_y seed dock then go (leg + 1) spent luck x y
      else
        let ground = at floor x y in
        let roll = luck mod 100 in
        let veer = if roll < slip_percent ground then 1 else if roll < 2 * slip_percent ground then 3 else 0 in
        let heading = (at (policies dock) x y + veer) mod 4 in
        move floor x y heading (go leg (spent + step_cost ground) (luck * 48271 mod 2147483647))
  in
  go 0 0 luck (dock_x 0) (dock_y seed 0)

let study hash seed =
  let floor = warehouse seed in
  let values = tabulate docks (fun dock -> solve floor (dock_x dock) (dock_y seed dock)) in
  let policies = tabulate docks (fun dock -> policy_of floor (values dock)) in
  let leg from dock = at (values dock) (dock_x from) (dock_y seed from) in
  let tour = best_tour leg in
  let planned = fold 0 docks (fun sofar i -> sofar + leg (if i = 0 then 0 else tour (i - 1)) (tour i)) 0 in
  let driven = fold 0 300 (fun sofar i -> sofar + drive seed floor policies tour (1 + noise seed i)) 0 in
  mix (mix hash planned) driven

let () = Printf.printf "%d: Number\n" (fold 0 n study 0)
