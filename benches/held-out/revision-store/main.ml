let n = 72000 (* size *)
let pages = 256 and authors = 50

type line = { author : int; words : int }
type text = Empty | Node of text * line * text * int * int
type history = Created of text | Revised of int * text * history
type wiki = Page of history | Fork of wiki * wiki

let next seed = seed * 48271 mod 2147483647
let mix hash x = (hash * 31 + x) mod 1000000007

let height = function Empty -> 0 | Node (_, _, _, h, _) -> h
let size = function Empty -> 0 | Node (_, _, _, _, s) -> s

let node l x r =
  let hl = height l and hr = height r in
  Node (l, x, r, 1 + (if hl < hr then hr else hl), size l + 1 + size r)

let rotate_left l x r = match r with Empty -> node l x r | Node (rl, y, rr, _, _) -> node (node l x rl) y rr
let rotate_right l x r = match l with Empty -> node l x r | Node (ll, y, lr, _, _) -> node ll y (node lr x r)

let balance l x r =
  let lean = height l - height r in
  if lean > 1 then
    match l with
    | Empty -> l
    | Node (ll, y, lr, _, _) -> rotate_right (if height ll < height lr then rotate_left ll y lr else l) x r
  else if lean < -1 then
    match r with
    | Empty -> r
    | Node (rl, y, rr, _, _) -> rotate_left l x (if height rr < height rl then rotate_right rl y rr else r)
  else node l x r

let rec join l x r =
  let lean = height l - height r in
  if lean > 1 then match l with Empty -> l | Node (ll, y, lr, _, _) -> balance ll y (join lr x r)
  else if lean < -1 then match r with Empty -> r | Node (rl, y, rr, _, _) -> balance (join l x rl) y rr
  else node l x r

let rec line_at t i =
  match t with
  | Empty -> { author = 0; words = 0 }
  | Node (l, x, r, _, _) -> let k = size l in if i < k then line_at l i else if i = k then x else line_at r (i - k - 1)

let rec replace t i line =
  match t with
  | Empty -> t
  | Node (l, x, r, h, s) ->
    let k = size l in
    if i < k then Node (replace l i line, x, r, h, s)
    else if i = k then Node (l, line, r, h, s)
    else Node (l, x, replace r (i - k - 1) line, h, s)

let rec insert t i line =
  match t with
  | Empty -> Node (t, line, t, 1, 1)
  | Node (l, x, r, _, _) ->
    let k = size l in
    if i <= k then balance (insert l i line) x r else balance l x (insert r (i - k - 1) line)

let rec take t count =
  match t with
  | Empty -> t
  | Node (l, x, r, _, _) -> let k = size l in if count <= k then take l count else join l x (take r (count - k - 1))

let rec drop t count =
  match t with
  | Empty -> t
  | Node (l, x, r, _, _) -> let k = size l in if count > k then drop r (count - k - 1) else join (drop l count) x r

let rec draft count seed =
  if count = 0 then Empty
  else node (draft (count / 2) (next seed)) { author = seed mod authors; words = seed } (draft ((count - 1) / 2) (next (seed + 1)))

let latest = function Created t | Revised (_, t, _) -> t

let rec back history steps =
  match history with Revised (_, _, older) when steps > 0 -> back older (steps - 1) | _ -> history

let edit history seed =
  let text = latest history and kind = seed mod 20 in
  let at = next seed mod size text and line = { author = seed / 20 mod authors; words = seed } in
  if kind < 9 then replace text at line
  else if kind < 15 then insert text at line
  else if kind < 18 then join (take text at) line (drop text (at + 3))
  else if kind < 19 then join (join (take text at) line (draft 6 seed)) line (drop text at)
  else latest (back history (1 + seed / 20 mod 3))

let rec found count seed =
  if count = 1 then Page (Created (draft (100 + seed mod 300) seed))
  else Fork (found (count / 2) (next seed), found (count / 2) (next (seed + 1)))

let rec update wiki page change =
  match wiki with
  | Page history -> Page (change history)
  | Fork (even, odd) ->
    if page mod 2 = 0 then Fork (update even (page / 2) change, odd) else Fork (even, update odd (page / 2) change)

let rec work wiki time seed =
  if time > n then wiki
  else
    let revise history = Revised (time, edit history (next seed), history) in
    work (update wiki (seed mod pages) revise) (time + 1) (next (next (next seed)))

let rec blame history i hash =
  match history with
  | Created _ -> hash
  | Revised (time, t, older) ->
    let line = line_at t i in
    blame older i (if line.words = (line_at (latest older) i).words then hash else mix hash (time + line.author))

let rec checksum t hash =
  match t with Empty -> hash | Node (l, x, r, _, _) -> checksum r (mix (checksum l hash) x.words)

let rec audit wiki hash =
  match wiki with
  | Page history -> checksum (latest history) (blame history 80 (blame history 20 hash))
  | Fork (even, odd) -> audit odd (audit even hash)

let () = Printf.printf "%d: Number\n" (audit (work (found pages 2001) 1 115) 0)
