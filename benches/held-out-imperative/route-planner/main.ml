let maps = 4 (* size *)

let side = 70 and trips = 12 and far = 1000000000

let make_random seed =
  let state = ref seed in
  fun bound ->
    state := !state * 48271 mod 2147483647;
    !state mod bound

type road = { from : int; towards : int; minutes : int }

let make_roads side random =
  let roads = ref [] in
  let add from towards minutes = roads := { from; towards; minutes } :: !roads in
  for row = 0 to side - 1 do
    for column = 0 to side - 1 do
      let town = row * side + column in
      if column + 1 < side then add town (town + 1) (5 + random 40);
      if row + 1 < side && (column = 0 || random 10 < 8) then add town (town + side) (5 + random 40)
    done
  done;
  for _ = 1 to side do
    let from = random (side * side) in
    let towards = random (side * side) in
    add from towards (100 + random 200)
  done;
  Array.of_list (List.rev !roads)

let make_graph towns roads =
  let graph = Array.make towns [] in
  Array.iter
    (fun road ->
      graph.(road.from) <- (road.towards, road.minutes) :: graph.(road.from);
      graph.(road.towards) <- (road.from, road.minutes) :: graph.(road.towards))
    roads;
  Array.map (fun edges -> Array.of_list (List.rev edges)) graph

type entry = { priority : int; item : int }
type heap = { mutable entries : entry array; mutable size : int }

let make_heap () = { entries = Array.make 16 { priority = 0; item = 0 }; size = 0 }

let swap (entries : entry array) i j =
  let temp = entries.(i) in
  entries.(i) <- entries.(j);
  entries.(j) <- temp

let heap_insert heap priority item =
  if heap.size = Array.length heap.entries then heap.entries <- Array.append heap.entries heap.entries;
  let entries = heap.entries in
  let rec up i =
    if i > 0 then
      let parent = (i - 1) / 2 in
      if entries.(parent).priority > priority then (swap entries i parent; up parent)
  in
  entries.(heap.size) <- { priority; item };
  up heap.size;
  heap.size <- heap.size + 1

let heap_extract heap =
  let entries = heap.entries and size = heap.size - 1 in
  let top = entries.(0) in
  heap.size <- size;
  entries.(0) <- entries.(size);
  let rec down i =
    let left = 2 * i + 1 in
    if left < size then
      let child = if left + 1 < size && entries.(left + 1).priority < entries.(left).priority then left + 1 else left in
      if entries.(i).priority > entries.(child).priority then (swap entries i child; down child)
  in
  down 0;
  top

let dijkstra (graph : (int * int) array array) source =
  let distance = Array.make (Array.length graph) far and previous = Array.make (Array.length graph) (-1) in
  let heap = make_heap () in
  distance.(source) <- 0;
  heap_insert heap 0 source;
  while heap.size > 0 do
    let { priority; item = u } = heap_extract heap in
    if priority <= distance.(u) then
      for i = 0 to Array.length graph.(u) - 1 do
        let v, minutes = graph.(u).(i) in
        if distance.(u) + minutes < distance.(v) then begin
          distance.(v) <- distance.(u) + minutes;
          previous.(v) <- u;
          heap_insert heap distance.(v) v
        end
      done
  done;
  (distance, previous)

let route_length previous target =
  let rec back town count = if previous.(town) = -1 then count else back previous.(town) (count + 1) in
  back target 0

let fewest_roads (graph : (int * int) array array) source target =
  let hops = Array.make (Array.length graph) (-1) and queue = Array.make (Array.length graph) source in
  let front = ref 0 and back = ref 1 in
  hops.(source) <- 0;
  while !front < !back && queue.(!front) <> target do
    let u = queue.(!front) in
    let edges = graph.(u) in
    for i = 0 to Array.length edges - 1 do
      let v, _ = edges.(i) in
      if hops.(v) = -1 then begin
        hops.(v) <- hops.(u) + 1;
        queue.(!back) <- v;
        incr back
      end
    done;
    incr front
  done;
  hops.(target)

let rec find (parent : int array) town =
  if parent.(town) <> town then parent.(town) <- find parent parent.(town);
  parent.(town)

let kruskal towns roads =
  let heap = make_heap () in
  Array.iteri (fun i road -> heap_insert heap road.minutes i) roads;
  let parent = Array.init towns (fun i -> i) and parts = ref towns and total = ref 0 in
  while !parts > 1 do
    let road = roads.((heap_extract heap).item) in
    let a = find parent road.from in
    let b = find parent road.towards in
    if a <> b then begin
      parent.(a) <- b;
      decr parts;
      total := !total + road.minutes
    end
  done;
  !total

let () =
  let random = make_random 2718 and towns = side * side in
  let minutes = ref 0 and detours = ref 0 and winter = ref 0 in
  for _ = 1 to maps do
    let roads = make_roads side random in
    let graph = make_graph towns roads in
    for _ = 1 to trips do
      let source = random towns in
      let target = random towns in
      let distance, previous = dijkstra graph source in
      minutes := !minutes + distance.(target);
      detours := !detours + route_length previous target - fewest_roads graph source target
    done;
    winter := !winter + kruskal towns roads
  done;
  Printf.printf "minutes: %d\nextra junctions: %d\n%d\n" !minutes !detours !winter
