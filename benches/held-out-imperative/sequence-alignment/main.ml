let genes = 40 (* size *)

let gene_length = 220 and fold_length = 80 and gap = 4 and gap_open = 6 and gap_extend = 1

let score = [| [| 5; -4; -1; -4 |]; [| -4; 5; -4; -1 |]; [| -1; -4; 5; -4 |]; [| -4; -1; -4; 5 |] |]

let max (a : int) b = if a > b then a else b

let seed = ref 1865
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let random_gene n = Array.init n (fun _ -> random 4)

let mutate gene =
  let inherit_base child base =
    let chance = random 100 in
    if chance < 10 then random 4 :: child
    else if chance < 15 then random 4 :: base :: child
    else if chance >= 20 then base :: child
    else child
  in
  Array.of_list (List.rev (Array.fold_left inherit_base [] gene))

let global_table a b =
  let n = Array.length a and m = Array.length b in
  let best = Array.make_matrix (n + 1) (m + 1) 0 in
  for i = 1 to n do best.(i).(0) <- -gap * i done;
  for j = 1 to m do best.(0).(j) <- -gap * j done;
  for i = 1 to n do
    for j = 1 to m do
      best.(i).(j) <-
        max (best.(i - 1).(j - 1) + score.(a.(i - 1)).(b.(j - 1))) (max (best.(i - 1).(j) - gap) (best.(i).(j - 1) - gap))
    done
  done;
  best

let count_matches best a b =
  let rec back i j matches =
    if i = 0 || j = 0 then matches
    else if best.(i).(j) = best.(i - 1).(j - 1) + score.(a.(i - 1)).(b.(j - 1)) then
      back (i - 1) (j - 1) (if a.(i - 1) = b.(j - 1) then matches + 1 else matches)
    else if best.(i).(j) = best.(i - 1).(j) - gap then back (i - 1) j matches
    else back i (j - 1) matches
  in
  back (Array.length a) (Array.length b) 0

let local_score a b =
  let n = Array.length a and m = Array.length b in
  let best = Array.make_matrix (n + 1) (m + 1) 0 in
  let gap_in_a = Array.make_matrix (n + 1) (m + 1) (-1000) and gap_in_b = Array.make_matrix (n + 1) (m + 1) (-1000) in
  let record = ref 0 in
  for i = 1 to n do
    let scores = score.(a.(i - 1)) in
    for j = 1 to m do
      let across = max (gap_in_a.(i).(j - 1) - gap_extend) (best.(i).(j - 1) - gap_open) in
      let down = max (gap_in_b.(i - 1).(j) - gap_extend) (best.(i - 1).(j) - gap_open) in
      let here = max (max 0 (best.(i - 1).(j - 1) + scores.(b.(j - 1)))) (max across down) in
      gap_in_a.(i).(j) <- across;
      gap_in_b.(i).(j) <- down;
      best.(i).(j) <- here;
      if here > !record then record := here
    done
  done;
  !record

let common_length (a : int array) b =
  let m = Array.length b in
  let row = ref (Array.make (m + 1) 0) in
  for i = 0 to Array.length a - 1 do
    let previous = !row and current = Array.make (m + 1) 0 in
    for j = 1 to m do
      current.(j) <-
        (if a.(i) = b.(j - 1) then previous.(j - 1) + 1
         else if previous.(j) > current.(j - 1) then previous.(j)
         else current.(j - 1))
    done;
    row := current
  done;
  !row.(m)

let can_pair x y = x + y = 3

let fold_pairs gene n =
  let pairs = Array.make_matrix n n 0 in
  for span = 4 to n - 1 do
    for i = 0 to n - span - 1 do
      let j = i + span in
      let most = ref (pairs.(i + 1).(j - 1) + if can_pair gene.(i) gene.(j) then 1 else 0) in
      for k = i to j - 1 do
        let split = pairs.(i).(k) + pairs.(k + 1).(j) in
        if split > !most then most := split
      done;
      pairs.(i).(j) <- !most
    done
  done;
  pairs.(0).(n - 1)

let () =
  let global = ref 0 and matches = ref 0 and local = ref 0 and common = ref 0 and pairs = ref 0 in
  for _ = 1 to genes do
    let ancestor = random_gene gene_length in
    let descendant = mutate (mutate ancestor) in
    let table = global_table ancestor descendant in
    global := !global + table.(gene_length).(Array.length descendant);
    matches := !matches + count_matches table ancestor descendant;
    local := !local + local_score ancestor descendant;
    common := !common + common_length ancestor descendant;
    pairs := !pairs + fold_pairs descendant fold_length
  done;
  Printf.printf "global: %d\nmatches: %d\nlocal: %d\ncommon: %d\n%d\n" !global !matches !local !common !pairs
