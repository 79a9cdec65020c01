let n = 24 (* size *)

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
let noise seed i = float (scramble (scramble ((seed * 7919 + i * 104729) mod 1000003) + i)) /. 500000. -. 1.

let classes = 3
let inputs = 5
let examples = 240
let label i = i mod classes

let make_examples seed =
  let radius = tabulate examples (fun i -> 0.55 +. 0.45 *. noise seed i) in
  let angle =
    tabulate examples (fun i ->
      2. *. Float.pi *. float (label i) /. float classes +. 3. *. radius i +. 0.3 *. noise (seed + 1) i)
  in
  let feature i k =
    let x = radius i *. cos (angle i) and y = radius i *. sin (angle i) in
    match k with 0 -> x | 1 -> y | 2 -> x *. y | 3 -> x *. x | _ -> y *. y
  in
  tabulate (examples * inputs) (fun j -> feature (j / inputs) (j mod inputs))

let standardise reference data =
  let mean = tabulate inputs (fun k -> sum examples (fun i -> reference (i * inputs + k)) /. float examples) in
  let spread =
    tabulate inputs (fun k -> sqrt (sum examples (fun i -> (reference (i * inputs + k) -. mean k) ** 2.) /. float examples))
  in
  tabulate (examples * inputs) (fun j -> (data j -. mean (j mod inputs)) /. spread (j mod inputs))

let example data i = tabulate inputs (fun k -> data (i * inputs + k))

let hidden = 12
let first_output = hidden * (inputs + 1)
let parameters = first_output + classes * (hidden + 1)

let layer weights start units width below activation =
  tabulate units (fun unit ->
    let row = start + unit * (width + 1) in
    activation (weights (row + width) +. sum width (fun k -> weights (row + k) *. below k)))

let hidden_layer weights x = layer weights 0 hidden inputs x tanh

let probabilities weights activity =
  let scores = layer weights first_output classes hidden activity exp in
  let total = sum classes scores in
  tabulate classes (fun c -> scores c /. total)

let gradient weights x wanted =
  let activity = hidden_layer weights x in
  let guess = probabilities weights activity in
  let output_error = tabulate classes (fun c -> if c = wanted then guess c -. 1. else guess c) in
  let hidden_error =
    tabulate hidden (fun unit ->
      (1. -. activity unit *. activity unit)
      *. sum classes (fun c -> output_error c *. weights (first_output + c * (hidden + 1) + unit)))
  in
  let slope j width errors below =
    let k = j mod (width + 1) in
    errors (j / (width + 1)) *. if k = width then 1. else below k
  in
  fun j -> if j < first_output then slope j inputs hidden_error x else slope (j - first_output) hidden output_error activity

let batch = 6

let rec batch_gradient weights data start count =
  let i = (start + count) * 77 mod examples in
  let own = gradient weights (example data i) (label i) in
  if count = 1 then own
  else
    let others = batch_gradient weights data start (count - 1) in
    fun j -> own j +. others j

let rec train data weights velocity step =
  if step = n * examples / batch then weights
  else
    let rate = 0.1 /. sqrt (1. +. float step /. 40.) in
    let slope = batch_gradient weights data (step * batch) batch in
    let next = tabulate parameters (fun j -> 0.8 *. velocity j -. rate *. (slope j /. float batch +. 0.001 *. weights j)) in
    train data (tabulate parameters (fun j -> weights j +. next j)) next (step + 1)

let predict weights data i = probabilities weights (hidden_layer weights (example data i))

let report name weights data =
  let right = sum examples (fun i -> if index_of_greatest classes (predict weights data i) = label i then 1. else 0.) in
  let loss = sum examples (fun i -> -.log (predict weights data i (label i))) /. float examples in
  Printf.printf "\"%s: %.0f right, loss %.0f\"\n" name right (1000. *. loss);
  right

let prune weights threshold = tabulate parameters (fun j -> if abs_float (weights j) < threshold then 0. else weights j)

let () =
  let raw = make_examples 1 in
  let training = standardise raw raw and unseen = standardise raw (make_examples 5) in
  let trained = train training (tabulate parameters (fun j -> 0.5 *. noise 9 j)) (fun _ -> 0.) 0 in
  let first = report "training" trained training in
  let second = report "unseen" trained unseen in
  let third = report "pruned" (prune trained 0.3) unseen in
  Printf.printf "%.0f\n" (first +. second +. third)
