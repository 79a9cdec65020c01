let n = 200 (* size *)

let dt = 0.01

let rec half_interval f low high =
  let middle = (low +. high) /. 2. in
  if high -. low < 0.000001 then middle
  else if f middle > 0. then half_interval f low middle
  else half_interval f middle high

let gravity x y =
  let squared = x *. x +. y *. y in
  -1. /. (squared *. sqrt squared)

let aphelion speed =
  let rec step x y vx vy =
    let mid_x = x +. vx *. dt /. 2. in
    let mid_y = y +. vy *. dt /. 2. in
    let pull = gravity mid_x mid_y *. dt in
    let next_vx = vx +. pull *. mid_x in
    let next_vy = vy +. pull *. mid_y in
    if y < 0. then sqrt (x *. x +. y *. y)
    else step (mid_x +. next_vx *. dt /. 2.) (mid_y +. next_vy *. dt /. 2.) next_vx next_vy
  in
  step 1. 0. 0. speed

let rec runge_kutta force x v steps =
  if steps = 0 then x
  else
    let a1 = force x v in
    let v2 = v +. a1 *. dt /. 2. in
    let a2 = force (x +. v *. dt /. 2.) v2 in
    let v3 = v +. a2 *. dt /. 2. in
    let a3 = force (x +. v2 *. dt /. 2.) v3 in
    let v4 = v +. a3 *. dt in
    let a4 = force (x +. v3 *. dt) v4 in
    runge_kutta force
      (x +. (v +. 2. *. v2 +. 2. *. v3 +. v4) *. dt /. 6.)
      (v +. (a1 +. 2. *. a2 +. 2. *. a3 +. a4) *. dt /. 6.)
      (steps - 1)

let van_der_pol damping x v = damping *. (1. -. x *. x) *. v -. x

let rec loop i total =
  if i > n then total
  else
    let target = 1.5 +. float i /. float n in
    let speed = half_interval (fun s -> aphelion s -. target) 1. 1.3 in
    loop (i + 1) (total +. speed +. runge_kutta (van_der_pol target) 1. 0. 5000)

let () = Printf.printf "%.0f\n" (Float.round (1000000. *. loop 1 0.))
