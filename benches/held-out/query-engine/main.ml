let n = 9000 (* size *)

let max (a : int) b = if a < b then b else a
let mix hash x = (hash * 1009 + x) mod 1000000007

let rec fold (low : int) high step sofar = if low >= high then sofar else fold (low + 1) high step (step sofar low)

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

let rec search passes low high =
  if low >= high then low
  else
    let middle = (low + high) / 2 in
    if passes middle then search passes low middle else search passes (middle + 1) high

let merge (a : int -> int) b a_count b_count =
  let rec part i i_end j j_end =
    let count = i_end - i + j_end - j in
    if count = 1 then
      let value = if i < i_end then a i else b j in
      fun _ -> value
    else
      let middle = i + j + count / 2 in
      let most = if i_end < middle - j then i_end else middle - j in
      let split = search (fun s -> a s > b (middle - s - 1)) (max i (middle - j_end)) most in
      let left = part i split j (middle - split) in
      let right = part split i_end (middle - split) j_end in
      fun k -> if k < middle then left k else right k
  in
  part 0 a_count 0 b_count

let sort count element =
  let rec range low high =
    if high - low = 1 then tabulate 1 (fun _ -> element low)
    else
      let middle = (low + high) / 2 in
      merge (range low middle) (range middle high) (middle - low) (high - middle)
  in
  range 0 count

let width = 4
let row a b c d column = if column < 2 then (if column = 0 then a else b) else if column = 2 then c else d
let beside left right column = if column < width then left column else right (column - width)

let scramble x = (x * x + 12345) mod 1000003
let noise seed i = scramble (scramble ((seed * 7919 + i * 104729) mod 1000003) + i)

let id = 0

let customer_count = n / 10
let region = 1
let age = 2
let customers = tabulate customer_count (fun i -> row i (noise 1 i mod 12) (18 + noise 2 i mod 60) 0)

let product_count = 200
let category = 1
let price = 2
let products = tabulate product_count (fun i -> row i (noise 3 i mod 8) (5 + noise 4 i mod 300) 0)

let buyer = 1
let product = 2
let day = 3
let sales =
  tabulate n (fun i -> row i (noise 5 i mod customer_count) (noise 6 i mod product_count) (noise 7 i mod 360))

let scan count table step = fold 0 count (fun sofar i -> step sofar (table i))
let where test query step = query (fun sofar r -> if test r then step sofar r else sofar)
let look_up column table query step = query (fun sofar r -> step sofar (beside r (table (r column))))
let join matches query step = query (fun sofar r -> matches r (fun inner other -> step inner (beside r other)) sofar)

let aggregate combine value query = query (fun sofar r -> combine sofar (value r)) 0
let total value query = aggregate ( + ) value query
let greatest value query = aggregate max value query
let count_of query = total (fun _ -> 1) query
let field column r = r column

let index count table key =
  let entries = sort count (fun i -> key (table i) * count + i) in
  let start wanted = search (fun i -> entries i >= wanted * count) 0 count in
  fun low high step -> fold (start low) (start high) (fun sofar i -> step sofar (table (entries i mod count)))

let equal_to ranges key = ranges key (key + 1)

let sales_by_buyer = index n sales (field buyer)
let sales_by_day = index n sales (field day)
let customers_by_region = index customer_count customers (field region)

let group_by groups members summary = tabulate groups (fun key -> summary (members key))
let digest count vector = fold 0 count (fun hash i -> mix hash (vector i)) 0
let top wanted count vector =
  let ranked = sort count (fun i -> vector i * count + i) in
  digest wanted (fun place -> ranked (count - 1 - place) mod count)

let priced query = look_up product products query
let takings query = total (field (width + price)) (priced query)
let purchases query = join (fun customer -> equal_to sales_by_buyer (customer id)) query

let monthly_takings = digest 12 (group_by 12 (fun month -> sales_by_day (30 * month) (30 * month + 30)) takings)

let best_customers = top 20 customer_count (group_by customer_count (equal_to sales_by_buyer) takings)

let young_buyers_by_region =
  let young key = where (fun r -> r age < 35) (equal_to customers_by_region key) in
  digest 12 (group_by 12 (fun key -> purchases (young key)) count_of)

let dearest_by_category =
  let in_category key = where (fun r -> r (width + category) = key) (priced (scan n sales)) in
  digest 8 (group_by 8 in_category (greatest (fun r -> r (width + price) * r day)))

let return_visits =
  let pairs = join (fun sale -> equal_to sales_by_buyer (sale buyer)) (scan n sales) in
  count_of (where (fun r -> r (width + day) > r day && r (width + day) <= r day + 7) pairs)

let busiest_weeks = top 10 354 (group_by 354 (fun first -> sales_by_day first (first + 7)) takings)

let () =
  [ best_customers; young_buyers_by_region; dearest_by_category; return_visits; busiest_weeks ]
  |> List.fold_left mix monthly_takings
  |> Printf.printf "%d: Number\n"
