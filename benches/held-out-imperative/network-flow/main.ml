let networks = 24 (* size *)

let layers = 14 and width = 60 and plenty = 1000000
let nodes = layers * width + 2
let source = nodes - 2 and sink = nodes - 1

let min (a : int) b = if a < b then a else b

let seed = ref 31415
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let most_edges = 8 * nodes
let outgoing : int array array = Array.make nodes [||]
let target = Array.make most_edges 0
let capacity = Array.make most_edges 0
let flow = Array.make most_edges 0
let opposite = Array.make most_edges 0
let edge_count = ref 0

let build_network () =
  let added = Array.make nodes [] in
  let add_arc from towards amount back =
    let e = !edge_count in
    added.(from) <- e :: added.(from);
    target.(e) <- towards;
    capacity.(e) <- amount;
    flow.(e) <- 0;
    opposite.(e) <- back;
    incr edge_count
  in
  let add_pipe from towards amount =
    add_arc from towards amount (!edge_count + 1);
    add_arc towards from 0 (!edge_count - 1)
  in
  edge_count := 0;
  for i = 0 to width - 1 do
    add_pipe source i (60 + random 100);
    add_pipe ((layers - 1) * width + i) sink (60 + random 100)
  done;
  for layer = 0 to layers - 2 do
    for i = 0 to width - 1 do
      let v = layer * width + i in
      for _ = 1 to 3 do
        let towards = (layer + 1) * width + random width in
        add_pipe v towards (1 + random 60)
      done;
      add_pipe v (layer * width + (i + 1) mod width) (1 + random 30)
    done
  done;
  Array.iteri (fun v edges -> outgoing.(v) <- Array.of_list (List.rev edges)) added

let level = Array.make nodes 0
let next_edge = Array.make nodes 0

let assign_levels () =
  Array.fill level 0 nodes (-1);
  Array.fill next_edge 0 nodes 0;
  let queue = Array.make nodes source and front = ref 0 and back = ref 1 in
  level.(source) <- 0;
  while !front < !back do
    let u = queue.(!front) in
    incr front;
    for i = 0 to Array.length outgoing.(u) - 1 do
      let e = outgoing.(u).(i) in
      if level.(target.(e)) < 0 && flow.(e) < capacity.(e) then begin
        level.(target.(e)) <- level.(u) + 1;
        queue.(!back) <- target.(e);
        incr back
      end
    done
  done;
  level.(sink) >= 0

let rec augment u limit =
  if u = sink then limit
  else begin
    let edges = outgoing.(u) and sent = ref 0 in
    while !sent = 0 && next_edge.(u) < Array.length edges do
      let e = edges.(next_edge.(u)) in
      if level.(target.(e)) = level.(u) + 1 && flow.(e) < capacity.(e) then
        sent := augment target.(e) (min limit (capacity.(e) - flow.(e)));
      if !sent > 0 then begin
        flow.(e) <- flow.(e) + !sent;
        flow.(opposite.(e)) <- flow.(opposite.(e)) - !sent
      end
      else next_edge.(u) <- next_edge.(u) + 1
    done;
    !sent
  end

let paths = ref 0

let max_flow () =
  let total = ref 0 in
  while assign_levels () do
    let sent = ref (augment source plenty) in
    while !sent > 0 do
      total := !total + !sent;
      incr paths;
      sent := augment source plenty
    done
  done;
  !total

let cut_capacity () =
  let total = ref 0 in
  for e = 0 to !edge_count - 1 do
    if level.(target.(opposite.(e))) >= 0 && level.(target.(e)) < 0 then total := !total + capacity.(e)
  done;
  !total

let order = Array.make nodes 0
let low = Array.make nodes 0
let on_stack = Array.make nodes false
let stack = Array.make nodes 0
let top = ref 0 and clock = ref 0 and components = ref 0

let rec visit u =
  incr clock;
  order.(u) <- !clock;
  low.(u) <- !clock;
  stack.(!top) <- u;
  incr top;
  on_stack.(u) <- true;
  for i = 0 to Array.length outgoing.(u) - 1 do
    let e = outgoing.(u).(i) in
    let v = target.(e) in
    if flow.(e) < capacity.(e) then
      if order.(v) = 0 then begin
        visit v;
        low.(u) <- min low.(u) low.(v)
      end
      else if on_stack.(v) then low.(u) <- min low.(u) order.(v)
  done;
  if low.(u) = order.(u) then begin
    incr components;
    while on_stack.(u) do
      decr top;
      on_stack.(stack.(!top)) <- false
    done
  end

let find_components () =
  Array.fill order 0 nodes 0;
  Array.fill low 0 nodes 0;
  Array.fill on_stack 0 nodes false;
  for v = 0 to nodes - 1 do
    if order.(v) = 0 then visit v
  done

let () =
  let pumped = ref 0 in
  for _ = 1 to networks do
    build_network ();
    let amount = max_flow () in
    if amount <> cut_capacity () then failwith "the cut differs from the flow";
    pumped := !pumped + amount;
    find_components ()
  done;
  Printf.printf "augmenting paths: %d\ncomponents: %d\n%d\n" !paths !components !pumped
