let weeks = 48 (* size *)

let none = -1 and huge = 1000000000

let seed = ref 1957
let between low high =
  seed := !seed * 48271 mod 2147483647;
  low + !seed mod (high - low + 1)

let max (a : int) b = if a > b then a else b
let min (a : int) b = if a < b then a else b

let load_van weights values limit =
  let n = Array.length weights in
  let best = Array.make_matrix (n + 1) (limit + 1) 0 in
  for i = 1 to n do
    for w = 0 to limit do
      best.(i).(w) <-
        (if weights.(i - 1) > w then best.(i - 1).(w)
         else max best.(i - 1).(w) (best.(i - 1).(w - weights.(i - 1)) + values.(i - 1)))
    done
  done;
  let chosen = ref [] and room = ref limit in
  for i = n downto 1 do
    if best.(i).(!room) <> best.(i - 1).(!room) then begin
      chosen := (i - 1) :: !chosen;
      room := !room - weights.(i - 1)
    end
  done;
  !chosen

let cut_bar prices bar =
  let revenue = Array.make (bar + 1) 0 in
  for rest = 1 to bar do
    let best = ref 0 in
    for piece = 1 to min rest (Array.length prices) do
      best := max !best (prices.(piece - 1) + revenue.(rest - piece) - if piece < rest then 2 else 0)
    done;
    revenue.(rest) <- !best
  done;
  revenue.(bar)

type job = { start : int; finish : int; fee : int }

let make_jobs n =
  let time = ref 50 in
  Array.init n (fun _ ->
      time := !time + between 0 5;
      let start = !time - between 1 50 in
      { start; finish = !time; fee = between 10 200 })

let count_finished_by jobs time =
  let low = ref 0 and high = ref (Array.length jobs) in
  while !low < !high do
    let middle = (!low + !high) / 2 in
    if jobs.(middle).finish <= time then low := middle + 1 else high := middle
  done;
  !low

let best_fees jobs =
  let n = Array.length jobs in
  let best = Array.make (n + 1) 0 in
  for i = 0 to n - 1 do
    best.(i + 1) <- max best.(i) (jobs.(i).fee + best.(count_finished_by jobs jobs.(i).start))
  done;
  best.(n)

let shortest_round distances =
  let n = Array.length distances - 1 in
  let has set stop = set land (1 lsl stop) <> 0 in
  let all = (1 lsl n) - 1 in
  let cost = Array.make_matrix (all + 1) n huge in
  for stop = 0 to n - 1 do cost.(1 lsl stop).(stop) <- distances.(n).(stop) done;
  for set = 1 to all do
    for last = 0 to n - 1 do
      if cost.(set).(last) <> huge then
        for stop = 0 to n - 1 do
          if not (has set stop) then
            let larger = set + (1 lsl stop) in
            cost.(larger).(stop) <- min cost.(larger).(stop) (cost.(set).(last) + distances.(last).(stop))
        done
    done
  done;
  let best = ref huge in
  for last = 0 to n - 1 do best := min !best (cost.(all).(last) + distances.(last).(n)) done;
  !best

let share_work hours staff =
  let n = Array.length hours in
  let before = Array.make (n + 1) 0 in
  for i = 0 to n - 1 do before.(i + 1) <- before.(i) + hours.(i) done;
  let memo = Array.make_matrix (staff + 1) (n + 1) none in
  let rec busiest workers tasks =
    if workers = 1 then before.(tasks)
    else begin
      if memo.(workers).(tasks) = none then begin
        let best = ref huge in
        for split = 0 to tasks do
          best := min !best (max (busiest (workers - 1) split) (before.(tasks) - before.(split)))
        done;
        memo.(workers).(tasks) <- !best
      end;
      memo.(workers).(tasks)
    end
  in
  busiest staff n

let () =
  let loaded = ref 0 and sold = ref 0 and fees = ref 0 and driven = ref 0 and overtime = ref 0 in
  for _ = 1 to weeks do
    let weights = Array.init 60 (fun _ -> between 5 80) in
    let values = Array.init 60 (fun i -> weights.(i) + between 1 50) in
    loaded := List.fold_left (fun sum i -> sum + values.(i)) !loaded (load_van weights values 900);
    sold := !sold + cut_bar (Array.init 60 (fun k -> 3 * k + between 1 12)) 600;
    fees := !fees + best_fees (make_jobs 2000);
    let xs = Array.init 11 (fun _ -> between 0 99) in
    let ys = Array.init 11 (fun _ -> between 0 99) in
    let distances = Array.init 11 (fun i -> Array.init 11 (fun j -> abs (xs.(i) - xs.(j)) + abs (ys.(i) - ys.(j)))) in
    driven := !driven + shortest_round distances;
    overtime := !overtime + share_work (Array.init 90 (fun _ -> between 1 9)) 8
  done;
  Printf.printf "loaded: %d\nsold: %d\nfees: %d\ndriven: %d\n%d\n" !loaded !sold !fees !driven !overtime
