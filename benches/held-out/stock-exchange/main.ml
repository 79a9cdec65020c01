let n = 120000 (* size *)

let min (a : int) b = if a < b then a else b
let max (a : int) b = if a < b then b else a
let mix hash x = (hash * 1009 + abs x) mod 1000000007

type 'a map = Tip | Node of 'a map * int * 'a * 'a map

let priority key = (key * key * 7919 + 13) mod 10007

let lift left key value right =
  match left with
  | Node (low, k, v, middle) when priority key < priority k -> Node (low, k, v, Node (middle, key, value, right))
  | _ -> Node (left, key, value, right)

let lower left key value right =
  match right with
  | Node (middle, k, v, high) when priority key < priority k -> Node (Node (left, key, value, middle), k, v, high)
  | _ -> Node (left, key, value, right)

let rec adjust absent change key = function
  | Tip -> Node (Tip, key, change absent, Tip)
  | Node (left, k, v, right) ->
    if key < k then lift (adjust absent change key left) k v right
    else if k < key then lower left k v (adjust absent change key right)
    else Node (left, k, change v, right)

let rec first = function Tip -> None | Node (Tip, k, v, _) -> Some (k, v) | Node (left, _, _, _) -> first left

let rec replace_first value = function
  | Tip -> Tip
  | Node (Tip, k, _, right) -> ( match value with None -> right | Some v -> Node (Tip, k, v, right))
  | Node (left, k, v, right) -> Node (replace_first value left, k, v, right)

let rec fold_map f sofar = function
  | Tip -> sofar
  | Node (left, _, v, right) -> fold_map f (f (fold_map f sofar left) v) right

type side = Buy | Sell
type order = Limit of side * int * int | Market of side * int | Cancel of side * int

let key_of side price = match side with Buy -> -price | Sell -> price

let rec sweep side trader worst wanted half trades =
  match first half with
  | None -> (wanted, half, trades)
  | Some (key, _) when wanted = 0 || worst < key -> (wanted, half, trades)
  | Some (_, ([], back)) ->
    let turned = match back with [] -> None | _ -> Some (List.rev back, []) in
    sweep side trader worst wanted (replace_first turned half) trades
  | Some (key, ((owner, offered) :: behind, back)) ->
    let quantity = min wanted offered in
    let trade = match side with Buy -> (trader, owner, key, quantity) | Sell -> (owner, trader, -key, quantity) in
    let left = if quantity = offered then behind else (owner, offered - quantity) :: behind in
    sweep side trader worst (wanted - quantity) (replace_first (Some (left, back)) half) (trade :: trades)

let submit (trader : int) order (bids, asks, trades) =
  let own = function Buy -> bids | Sell -> asks in
  let other = function Buy -> asks | Sell -> bids in
  let rebuild side mine theirs all = match side with Buy -> (mine, theirs, all) | Sell -> (theirs, mine, all) in
  match order with
  | Limit (side, price, quantity) ->
    let left, theirs, all = sweep side trader (-key_of side price) quantity (other side) trades in
    let join (front, back) = (front, (trader, left) :: back) in
    rebuild side (if left = 0 then own side else adjust ([], []) join (key_of side price) (own side)) theirs all
  | Market (side, quantity) ->
    let _, theirs, all = sweep side trader 1000000 quantity (other side) trades in
    rebuild side (own side) theirs all
  | Cancel (side, price) ->
    let stays (owner, _) = owner <> trader in
    let leave (front, back) = (List.filter stays front, List.filter stays back) in
    rebuild side (adjust ([], []) leave (key_of side price) (own side)) (other side) trades

let side_of luck = if luck mod 2 = 0 then Buy else Sell

let quoter spread last _ luck =
  let side = side_of luck in
  let price = last + key_of side (1 + luck / 2 mod spread) in
  if luck / 64 mod 4 = 0 then Cancel (side, price) else Limit (side, price, 1 + luck / 256 mod 40)

let follower (last : int) average luck =
  Market ((if last = average then side_of luck else if average < last then Buy else Sell), 1 + luck / 2 mod 30)

let investor worth last _ luck =
  let opinion = worth + luck mod 200 in
  if last < opinion then Limit (Buy, min opinion (last + 5), 1 + luck / 200 mod 90)
  else Limit (Sell, max opinion (last - 5), 1 + luck / 200 mod 90)

let traders = 200

let strategy_of trader =
  if trader mod 10 < 6 then quoter (4 + trader mod 27) else if trader mod 10 < 8 then follower else investor (900 + trader)

let rec day left luck smoothed ((_, _, trades) as book) =
  let last = match trades with [] -> 1000 | (_, _, price, _) :: _ -> price in
  let trader = luck mod traders in
  if left = 0 then List.rev trades
  else
    day (left - 1) (luck * 48271 mod 2147483647) (smoothed - smoothed / 64 + last)
      (submit trader (strategy_of trader last (smoothed / 64) (luck / traders)) book)

let settle accounts (buyer, seller, price, quantity) =
  let receive shares (cash, held) = (cash - shares * price, held + shares) in
  adjust (0, 0) (receive quantity) buyer (adjust (0, 0) (receive (-quantity)) seller accounts)

let audit hash (cash, held) = mix (mix hash cash) held

let rec bars trades low high volume turnover hash =
  if 5000 <= volume then bars trades 1000000 0 0 0 (mix (mix hash (high - low)) (turnover / volume))
  else
    match trades with
    | [] -> hash
    | (_, _, price, quantity) :: rest ->
      bars rest (min low price) (max high price) (volume + quantity) (turnover + price * quantity) hash

let () =
  let trades = day n 424242 64000 (Tip, Tip, []) in
  Printf.printf "(%d, %d): Integer * Integer\n"
    (fold_map audit 0 (List.fold_left settle Tip trades))
    (bars trades 1000000 0 0 0 0)
