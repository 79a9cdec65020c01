let n = 6 (* size *)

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

let sum count term =
  let rec from i total = if i = count then total else from (i + 1) (total +. term i) in
  from 0 0.

let index_of_greatest count (vector : int -> float) =
  let rec from i best = if i = count then best else from (i + 1) (if vector i > vector best then i else best) in
  from 1 0

let scramble x = (x * x + 12345) mod 1000003
let noise seed i = scramble (scramble ((seed * 7919 + i * 104729) mod 1000003) + i)

let complex (re : float) (im : float) select : float = select re im
let real z = z (fun re _ -> re)
let imaginary z = z (fun _ im -> im)
let add z w = complex (real z +. real w) (imaginary z +. imaginary w)
let subtract z w = complex (real z -. real w) (imaginary z -. imaginary w)

let multiply z w =
  complex (real z *. real w -. imaginary z *. imaginary w) (real z *. imaginary w +. imaginary z *. real w)

let power z = z (fun re im -> re *. re +. im *. im)

let frame = 128
let turn = 2. *. Float.pi

let roots =
  tabulate (frame / 2) (fun k -> complex (cos (turn *. float k /. float frame)) (-.sin (turn *. float k /. float frame)))

let rec fourier signal start stride count =
  if count = 1 then
    let only = complex (signal start) 0. in
    fun _ -> only
  else
    let half = count / 2 in
    let even = fourier signal start (2 * stride) half in
    let odd = fourier signal (start + stride) (2 * stride) half in
    let turned = tabulate half (fun k -> multiply (roots (k * stride)) (odd k)) in
    tabulate count (fun k -> if k < half then add (even k) (turned k) else subtract (even (k - half)) (turned (k - half)))

let rate = 4000
let keypad = "123456789*0#"
let silence = -1
let pitch = function 0 -> 697 | 1 -> 770 | 2 -> 852 | 3 -> 941 | 4 -> 1209 | 5 -> 1336 | _ -> 1477

let digits = 10
let slot = 700
let samples = digits * slot

let wave pitch t = sin (turn *. float pitch *. float t /. float rate)

let dial key_at =
  tabulate samples (fun t ->
    let key = key_at (t / slot) in
    if t mod slot < 420 then wave (pitch (key / 3)) t +. 0.8 *. wave (pitch (4 + key mod 3)) t else 0.)

let line seed signal =
  tabulate samples (fun t ->
    signal t +. (if t < 37 then 0. else 0.3 *. signal (t - 37)) +. 0.7 *. wave 50 t
    +. (float (noise seed t) /. 500000. -. 1.))

let remove_hum signal =
  tabulate samples (fun t -> if t < 4 then 0. else signal (t - 2) -. sum 5 (fun k -> signal (t - k)) /. 5.)

let taper = tabulate frame (fun t -> 0.54 -. 0.46 *. cos (turn *. float t /. float (frame - 1)))

let key_in signal start =
  let spectrum = fourier (fun t -> taper t *. signal (start + t)) 0 1 frame in
  let strength =
    tabulate 7 (fun tone ->
      let bin = pitch tone * frame / rate in
      power (spectrum bin) +. power (spectrum (bin + 1)))
  in
  let row = index_of_greatest 4 strength and column = index_of_greatest 3 (fun i -> strength (4 + i)) in
  let floor = sum (frame / 2) (fun k -> power (spectrum k)) /. float (frame / 2) in
  if Float.min (strength row) (strength (4 + column)) > 7. *. floor then 3 * row + column else silence

let rec listen signal start previous held text =
  if start + frame > samples then text
  else
    let key = key_in signal start in
    let pressed = key = previous && key <> silence && held = silence in
    listen signal (start + frame / 2) key (if key = previous then key else held)
      (if pressed then text ^ String.make 1 keypad.[key] else text)

let call number =
  let key_at i = noise number i mod 12 in
  let written = String.init digits (fun i -> keypad.[key_at i]) in
  let heard = listen (remove_hum (line (number + 50) (dial key_at))) 0 silence silence "" in
  Printf.printf "\"%s heard as %s\"\n" written heard;
  if heard = written then 1. else 0.

let () = Printf.printf "%.0f\n" (sum n call)
