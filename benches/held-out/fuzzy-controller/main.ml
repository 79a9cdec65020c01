let n = 290 (* size *)

let min (a : int) b = if a < b then a else b
let max (a : int) b = if a < b then b else a
let distance a b = if a < b then b - a else a - b
let clamp x = max 0 (min 1000 x)

let reduce combine term low high =
  let rec from i sofar = if i > high then sofar else from (i + 1) (combine sofar (term i)) in
  from (low + 1) (term low)

let choose design i bound =
  let x = (design * 7919 + i * 104729 + 1) mod 1000003 in
  (x * x + 12345) mod 1000003 mod bound

let triangle centre width x = max 0 (1000 - distance x centre * 1000 / width)
let plateau centre width x = clamp (2000 - distance x centre * 2000 / width)
let bell centre width x =
  let d = 2 * distance x centre in
  1000 * width * width / (width * width + d * d)

let shape = function 0 -> triangle | 1 -> plateau | _ -> bell

let hedge = function
  | 0 -> fun t -> t * t / 1000
  | 1 -> fun t -> t * (2000 - t) / 1000
  | _ -> fun t -> t

let conjunction = function
  | 0 -> min
  | 1 -> fun a b -> a * b / 1000
  | 2 -> fun a b -> max 0 (a + b - 1000)
  | _ -> fun a b -> a * b / (2000 - a - b + a * b / 1000)

let opposite t = 1000 - t
let dual op a b = opposite (op (opposite a) (opposite b))

let error_is set error _ = set error
let trend_is set _ trend = set trend
let modify change p error trend = change (p error trend)
let connect op p q error trend = op (p error trend) (q error trend)

let rule implies condition powers error trend =
  let strength = condition error trend in
  fun power -> implies strength (powers power)

let together op first second error trend =
  let a = first error trend and b = second error trend in
  fun power -> op (a power) (b power)

let centroid set =
  let rec from power moment mass =
    if power > 1000 then if mass = 0 then 0 else moment / mass
    else let t = set power in from (power + 125) (moment + power * t) (mass + t)
  in
  from 0 0 0

let peak set = reduce max (fun i -> set (125 * i) * 1001 + 125 * i) 0 8 mod 1001

let make_controller design =
  let pick = choose design in
  let both = conjunction (pick 0 4) and either = dual (conjunction (pick 1 4)) and implies = conjunction (pick 2 2) in
  let set i centre = shape (pick i 3) centre (200 + pick (i + 1) 300) in
  let make_rule r =
    let i = 10 * r + 10 and error = 250 * (r mod 5) and trend = 250 + 500 * (r / 5) in
    let main = connect both (modify (hedge (pick i 3)) (error_is (set (i + 1) error))) (trend_is (set (i + 3) trend)) in
    let condition =
      match pick (i + 5) 4 with
      | 0 -> connect either main (error_is (triangle error 100))
      | 1 -> connect both main (modify opposite (trend_is (triangle (1000 - trend) 200)))
      | _ -> main
    in
    rule implies condition (set (i + 6) (clamp (1250 - error - trend / 2)))
  in
  let rules = reduce (together either) make_rule 0 9 in
  let decide = if pick 3 4 = 0 then peak else centroid in
  fun error trend -> decide (rules error trend)

let steady level _ = level
let swinging period height minute = distance (minute mod period * 2) period * height / period
let front at before after (minute : int) = if minute < at then before minute else after minute
let blend op f g minute = op (f minute) (g minute)

let weather = function
  | 0 -> blend ( + ) (steady 100) (swinging 24 200)
  | 1 -> front 20 (steady 400) (swinging 10 100)
  | _ -> blend max (swinging 30 450) (swinging 7 250)

let room leak inside outside power = (inside * (100 - leak) + outside * leak + power * 8) / 100

let trial controller plant outside wanted =
  let rec run minute before now cost =
    if minute = 40 then cost
    else
      let power = controller (clamp (500 + 3 * (now - wanted))) (clamp (500 + 10 * (now - before))) in
      run (minute + 1) now (plant now (outside minute) power) (cost + distance now wanted + power / 100)
  in
  run 0 350 350 0

let cost_of controller = reduce ( + ) (fun k -> trial controller (room (8 + 2 * k)) (weather k) (500 + 30 * k)) 0 2

let rec search design best total =
  if design > n then total * 100000 + best
  else
    let cost = cost_of (make_controller design) in
    search (design + 1) (min best cost) (total + cost)

let () = Printf.printf "%d: Number\n" (search 1 99999 0)
