let games = 10 (* size *)

let columns = 7 and rows = 6
let search_depth = 4 and playouts = 25 and win = 100000
let centre_first = [ 3; 2; 4; 1; 5; 0; 6 ]
let directions = [ (1, 0); (0, 1); (1, 1); (1, -1) ]
let line_value = [| 0; 1; 8; 40; 0 |]

type disc = Empty | Red | Yellow

let seed = ref 1974
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let board = Array.make_matrix columns rows Empty
let heights = Array.make columns 0
let discs = ref 0 and positions = ref 0

let clear_board () =
  Array.iter (fun column -> Array.fill column 0 rows Empty) board;
  Array.fill heights 0 columns 0;
  discs := 0

let opponent player = if player = Red then Yellow else Red
let on_board c r = c >= 0 && c < columns && r >= 0 && r < rows
let is_full () = !discs = columns * rows

let drop c player =
  board.(c).(heights.(c)) <- player;
  heights.(c) <- heights.(c) + 1;
  incr discs

let undo c =
  heights.(c) <- heights.(c) - 1;
  board.(c).(heights.(c)) <- Empty;
  decr discs

let legal_moves () = List.filter (fun c -> heights.(c) < rows) centre_first

let run_length column row dc dr =
  let player = board.(column).(row) and count = ref 0 and c = ref (column + dc) and r = ref (row + dr) in
  while on_board !c !r && board.(!c).(!r) = player do
    incr count;
    c := !c + dc;
    r := !r + dr
  done;
  !count

let has_won c =
  let r = heights.(c) - 1 in
  List.exists (fun (dc, dr) -> run_length c r dc dr + run_length c r (-dc) (-dr) >= 3) directions

let lines =
  let found = ref [] in
  for c = 0 to columns - 1 do
    for r = 0 to rows - 1 do
      List.iter (fun (dc, dr) -> if on_board (c + 3 * dc) (r + 3 * dr) then found := (c, r, dc, dr) :: !found) directions
    done
  done;
  Array.of_list (List.rev !found)

let evaluate player =
  let score = ref 0 in
  for i = 0 to Array.length lines - 1 do
    let c, r, dc, dr = lines.(i) and mine = ref 0 and theirs = ref 0 in
    for k = 0 to 3 do
      let disc = board.(c + k * dc).(r + k * dr) in
      if disc = player then incr mine else if disc <> Empty then incr theirs
    done;
    if !theirs = 0 then score := !score + line_value.(!mine)
    else if !mine = 0 then score := !score - line_value.(!theirs)
  done;
  !score

let rec negamax player depth alpha beta =
  incr positions;
  if is_full () then (0, -1)
  else if depth = 0 then (evaluate player, -1)
  else
    let rec search alpha best = function
      | move :: rest when alpha < beta ->
        drop move player;
        let score = if has_won move then win + depth else -fst (negamax (opponent player) (depth - 1) (-beta) (-alpha)) in
        undo move;
        if score > alpha then search score move rest else search alpha best rest
      | _ -> (alpha, best)
    in
    let moves = legal_moves () in
    search alpha (List.hd moves) moves

let playout first mover =
  let played = ref [ first ] and player = ref mover in
  drop first mover;
  let won = ref (has_won first) in
  while not !won && not (is_full ()) do
    let c = random columns in
    if heights.(c) < rows then begin
      player := opponent !player;
      drop c !player;
      played := c :: !played;
      won := has_won c
    end
  done;
  List.iter undo !played;
  if !won then !player else Empty

let sampled_move player =
  let consider (most, best) move =
    let points = ref 0 in
    for _ = 1 to playouts do
      let winner = playout move player in
      points := !points + if winner = player then 2 else if winner = Empty then 1 else 0
    done;
    if !points > most then (!points, move) else (most, best)
  in
  snd (List.fold_left consider (-1, -1) (legal_moves ()))

let play_game starter =
  let rec turn player =
    if is_full () then Empty
    else begin
      let move = if player = Red then snd (negamax Red search_depth (-2 * win) (2 * win)) else sampled_move Yellow in
      drop move player;
      if has_won move then player else turn (opponent player)
    end
  in
  clear_board ();
  turn starter

let () =
  let drawn = ref 0 and red = ref 0 and yellow = ref 0 and total_moves = ref 0 in
  for game = 0 to games - 1 do
    incr (match play_game (if game mod 2 = 0 then Red else Yellow) with Empty -> drawn | Red -> red | Yellow -> yellow);
    total_moves := !total_moves + !discs
  done;
  Printf.printf "drawn, red, yellow: [%d, %d, %d]\nmoves: %d\n%d\n" !drawn !red !yellow !total_moves !positions
