let days = 13 (* size *)

let clicks_a_day = 12000 and visitors = 900 and pages = 60 and patience = 2200

let scramble x = (x * x + 12345) mod 1000003
let noise day i field = scramble (scramble ((day * 7919 + i * 104729 + field * 611953) mod 1000003) + i)

(* A click is ((visitor, time), (page, spent)). *)
let visitor_of ((visitor, _), _) = visitor
let time_of ((_, time), _) = time
let page_of (_, (page, _)) = page

let read_log day =
  let rec from i clicks =
    if i < 0 then clicks
    else
      let page = noise day i 1 mod (1 + noise day i 2 mod pages) in
      from (i - 1) (((noise day i 0 mod visitors, 2 * i), (page, if page = 0 then noise day i 3 mod 90 else 0)) :: clicks)
  in
  from (clicks_a_day - 1) []

let rec take xs n = match xs with x :: rest when n > 0 -> x :: take rest (n - 1) | _ -> []

let sort_by (key : 'a -> int) items =
  let rec merge xs ys merged =
    match (xs, ys) with
    | [], rest | rest, [] -> List.rev_append merged rest
    | x :: xs', y :: ys' -> if key y < key x then merge xs ys' (y :: merged) else merge xs' ys (x :: merged)
  in
  let rec merge_pairs runs merged =
    match runs with a :: b :: rest -> merge_pairs rest (merge a b [] :: merged) | _ -> List.rev_append merged runs
  in
  let rec merge_all = function [] -> [] | [ run ] -> run | runs -> merge_all (merge_pairs runs []) in
  merge_all (List.map (fun x -> [ x ]) items)

let group together items =
  let rec iter xs current groups =
    match (xs, current) with
    | [], _ -> List.rev (List.rev current :: groups)
    | x :: rest, last :: _ when together last x -> iter rest (x :: current) groups
    | x :: rest, _ -> iter rest [ x ] (List.rev current :: groups)
  in
  match items with [] -> [] | x :: rest -> iter rest [ x ] []

let sessions_of clicks =
  group (fun (((v : int), t), _) ((w, u), _) -> v = w && u - t <= patience) (sort_by visitor_of clicks)

let duration session = time_of (List.nth session (List.length session - 1)) - time_of (List.hd session)

let takings session = List.fold_left (fun sum (_, (_, spent)) -> sum + spent) 0 session

let rec add_moves moves = function
  | a :: (b :: _ as rest) -> add_moves ((page_of a, page_of b) :: moves) rest
  | _ -> moves

let move_code (from, towards) = from * pages + towards

let ranking (key : 'a -> int) items =
  let groups = group (fun a b -> key a = key b) (sort_by key items) in
  sort_by (fun (_, count) -> -count) (List.map (fun g -> (key (List.hd g), List.length g)) groups)

let median numbers = List.nth (sort_by (fun x -> x) numbers) (List.length numbers / 2)

let report day =
  let clicks = read_log day in
  let sessions = sessions_of clicks in
  let buying = List.filter (fun session -> takings session > 0) sessions in
  let moves = ranking move_code (List.fold_left add_moves [] sessions) in
  let entrances = ranking (fun session -> page_of (List.hd session)) buying in
  [ List.length sessions; List.length buying; median (List.map duration sessions); takings clicks ]
  @ List.map (fun (key, count) -> key + count) (take moves 10 @ take entrances 5)

let digest hash numbers = List.fold_left (fun h x -> (h * 31 + x) mod 1000000007) hash numbers

let () =
  let reports = List.map report (List.init days succ) in
  Printf.printf "sessions: %d\n%d\n"
    (List.fold_left (fun sum r -> sum + List.hd r) 0 reports)
    (List.fold_left digest 0 reports)
