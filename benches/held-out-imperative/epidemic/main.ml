let hours = 360 (* size *)

let people = 1500 and cells = 24 and cell_size = 5. and reach = 2.5 and top_speed = 1.5
let town = float cells *. cell_size

type state = Healthy | Exposed | Sick | Immune

let min (a : int) b = if a < b then a else b
let max (a : int) b = if a > b then a else b

let seed = ref 1854
let uniform () =
  seed := !seed * 48271 mod 2147483647;
  float !seed /. 2147483647.

let x = Array.make people 0. and y = Array.make people 0.
let vx = Array.make people 0. and vy = Array.make people 0.
let state = Array.make people Healthy and timer = Array.make people 0

let grid : int list array array ref = ref [||]
let air = ref (Array.make_matrix cells cells 0.)
let lockdown = ref false and infections = ref 0

let populate () =
  for i = 0 to people - 1 do
    x.(i) <- town *. uniform ();
    y.(i) <- town *. uniform ();
    vx.(i) <- uniform () -. 0.5;
    vy.(i) <- uniform () -. 0.5;
    if i < 20 then begin
      state.(i) <- Sick;
      timer.(i) <- 30
    end
  done

let cell_of position = truncate (position /. cell_size)

let move i =
  vx.(i) <- vx.(i) +. 0.4 *. (uniform () -. 0.5);
  vy.(i) <- vy.(i) +. 0.4 *. (uniform () -. 0.5);
  let limit = if !lockdown || state.(i) = Sick then top_speed /. 4. else top_speed in
  let speed = sqrt (vx.(i) *. vx.(i) +. vy.(i) *. vy.(i)) in
  if speed > limit then begin
    vx.(i) <- vx.(i) *. limit /. speed;
    vy.(i) <- vy.(i) *. limit /. speed
  end;
  if x.(i) +. vx.(i) < 0. || x.(i) +. vx.(i) >= town then vx.(i) <- -.vx.(i);
  if y.(i) +. vy.(i) < 0. || y.(i) +. vy.(i) >= town then vy.(i) <- -.vy.(i);
  x.(i) <- x.(i) +. vx.(i);
  y.(i) <- y.(i) +. vy.(i)

let sort_into_cells () =
  grid := Array.make_matrix cells cells [];
  for i = people - 1 downto 0 do
    let row = !grid.(cell_of y.(i)) and column = cell_of x.(i) in
    row.(column) <- i :: row.(column)
  done

let expose i =
  state.(i) <- Exposed;
  timer.(i) <- 5 + truncate (10. *. uniform ());
  incr infections

let cough i =
  let row = cell_of y.(i) and column = cell_of x.(i) in
  let meet j =
    let dx = x.(j) -. x.(i) and dy = y.(j) -. y.(i) in
    if dx *. dx +. dy *. dy < reach *. reach && state.(j) = Healthy && uniform () < 0.05 then expose j
  in
  !air.(row).(column) <- !air.(row).(column) +. 1.;
  for r = max (row - 1) 0 to min (row + 1) (cells - 1) do
    for c = max (column - 1) 0 to min (column + 1) (cells - 1) do List.iter meet !grid.(r).(c) done
  done

let spread_air () =
  let old = !air and next = Array.make_matrix cells cells 0. in
  for r = 1 to cells - 2 do
    for c = 1 to cells - 2 do
      next.(r).(c) <- 0.5 *. old.(r).(c) +. 0.1 *. (old.(r - 1).(c) +. old.(r + 1).(c) +. old.(r).(c - 1) +. old.(r).(c + 1))
    done
  done;
  air := next

let progress i =
  match state.(i) with
  | Healthy -> if uniform () < 0.001 *. !air.(cell_of y.(i)).(cell_of x.(i)) then expose i
  | _ when timer.(i) > 0 -> timer.(i) <- timer.(i) - 1
  | Exposed ->
    state.(i) <- Sick;
    timer.(i) <- 20 + truncate (20. *. uniform ())
  | Sick ->
    state.(i) <- Immune;
    timer.(i) <- 30 + truncate (60. *. uniform ())
  | Immune -> state.(i) <- Healthy

let census () =
  let healthy = ref 0 and exposed = ref 0 and sick = ref 0 and immune = ref 0 in
  for i = 0 to people - 1 do
    match state.(i) with Healthy -> incr healthy | Exposed -> incr exposed | Sick -> incr sick | Immune -> incr immune
  done;
  (!healthy, !exposed, !sick, !immune)

let () =
  populate ();
  let peak = ref 0 and hours_locked = ref 0 in
  for _ = 1 to hours do
    for i = 0 to people - 1 do move i done;
    sort_into_cells ();
    for i = 0 to people - 1 do
      if state.(i) = Sick then cough i
    done;
    spread_air ();
    for i = 0 to people - 1 do progress i done;
    let _, _, sick, _ = census () in
    peak := max !peak sick;
    lockdown := sick > if !lockdown then people / 5 else people / 4;
    if !lockdown then incr hours_locked
  done;
  let healthy, exposed, sick, immune = census () in
  Printf.printf "most sick at once: %d\nhours of lockdown: %d\nat the end: [%d, %d, %d, %d]\n%d\n" !peak !hours_locked
    healthy exposed sick immune !infections
