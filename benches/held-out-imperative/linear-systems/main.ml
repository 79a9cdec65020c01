let problems = 40 (* size *)

let rows = 70 and columns = 48

let seed = ref 1809
let uniform () =
  seed := !seed * 48271 mod 2147483647;
  2. *. float !seed /. 2147483647. -. 1.

let random_vector n = Array.init n (fun _ -> uniform ())

let dot u v =
  let sum = ref 0. in
  for i = 0 to Array.length u - 1 do sum := !sum +. u.(i) *. v.(i) done;
  !sum

let apply a v = Array.map (fun row -> dot row v) a

let transpose (a : float array array) =
  let t = Array.make_matrix (Array.length a.(0)) (Array.length a) 0. in
  for j = 0 to Array.length t - 1 do
    for i = 0 to Array.length a - 1 do t.(j).(i) <- a.(i).(j) done
  done;
  t

let multiply a b =
  let rows = Array.length a and inner = Array.length b and columns = Array.length b.(0) in
  let c = Array.make_matrix rows columns 0. in
  for i = 0 to rows - 1 do
    for j = 0 to columns - 1 do
      let sum = ref 0. in
      for k = 0 to inner - 1 do sum := !sum +. a.(i).(k) *. b.(k).(j) done;
      c.(i).(j) <- !sum
    done
  done;
  c

let trace a =
  let sum = ref 0. in
  for i = 0 to Array.length a - 1 do sum := !sum +. a.(i).(i) done;
  !sum

let swap array i j =
  let temp = array.(i) in
  array.(i) <- array.(j);
  array.(j) <- temp

let decompose a =
  let n = Array.length a in
  let order = Array.init n (fun i -> i) in
  for k = 0 to n - 1 do
    let pivot = ref k in
    for i = k + 1 to n - 1 do
      if abs_float a.(i).(k) > abs_float a.(!pivot).(k) then pivot := i
    done;
    swap a k !pivot;
    swap order k !pivot;
    let row = a.(k) in
    for i = k + 1 to n - 1 do
      let factor = a.(i).(k) /. row.(k) in
      a.(i).(k) <- factor;
      for j = k + 1 to n - 1 do a.(i).(j) <- a.(i).(j) -. factor *. row.(j) done
    done
  done;
  order

let back_substitute u x =
  let n = Array.length u in
  for i = n - 1 downto 0 do
    for j = i + 1 to n - 1 do x.(i) <- x.(i) -. u.(i).(j) *. x.(j) done;
    x.(i) <- x.(i) /. u.(i).(i)
  done;
  x

let inverse a =
  let n = Array.length a and lu = transpose a in
  let order = decompose lu in
  Array.init n (fun c ->
      let x = Array.make n 0. in
      for i = 0 to n - 1 do
        if order.(i) = c then x.(i) <- 1.;
        for j = 0 to i - 1 do x.(i) <- x.(i) -. lu.(i).(j) *. x.(j) done
      done;
      back_substitute lu x)

let cholesky_solve a b =
  let n = Array.length a in
  let l = Array.make_matrix n n 0. and y = Array.make n 0. in
  for i = 0 to n - 1 do
    for j = 0 to i do
      let sum = ref a.(i).(j) in
      for k = 0 to j - 1 do sum := !sum -. l.(i).(k) *. l.(j).(k) done;
      l.(i).(j) <- (if i = j then sqrt !sum else !sum /. l.(j).(j))
    done;
    let rest = ref b.(i) in
    for j = 0 to i - 1 do rest := !rest -. l.(i).(j) *. y.(j) done;
    y.(i) <- !rest /. l.(i).(i)
  done;
  back_substitute (transpose l) y

let gauss_seidel a b solution =
  let n = Array.length a in
  let x = Array.make n 0. and sweeps = ref 0 and worst = ref 1. in
  while !worst > 1e-4 do
    worst := 0.;
    for i = 0 to n - 1 do
      x.(i) <- x.(i) +. (b.(i) -. dot a.(i) x) /. a.(i).(i);
      let distance = abs_float (x.(i) -. solution.(i)) in
      if distance > !worst then worst := distance
    done;
    incr sweeps
  done;
  !sweeps

let greatest_eigenvalue a =
  let v = ref (random_vector (Array.length a)) and norm = ref 0. in
  for _ = 1 to 30 do
    v := apply a !v;
    norm := sqrt (dot !v !v);
    for i = 0 to Array.length !v - 1 do !v.(i) <- !v.(i) /. !norm done
  done;
  !norm

let () =
  let identity = ref 0. and lengths = ref 0. and eigenvalues = ref 0. and sweeps = ref 0 in
  for _ = 1 to problems do
    let a = Array.init rows (fun _ -> random_vector columns) in
    let t = transpose a in
    let normal = multiply t a and b = apply t (random_vector rows) in
    let x = cholesky_solve normal b in
    identity := !identity +. trace (multiply normal (inverse normal));
    lengths := !lengths +. sqrt (dot x x);
    sweeps := !sweeps + gauss_seidel normal b x;
    eigenvalues := !eigenvalues +. greatest_eigenvalue normal
  done;
  Printf.printf "traces: %.0f\nlengths: %.0f\neigenvalues: %.0f\n%d\n" !identity (1000. *. !lengths)
    (1000. *. !eigenvalues) !sweeps
