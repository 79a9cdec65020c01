let n = 530 (* size *)

let first_denomination = function 1 -> 1 | 2 -> 5 | 3 -> 10 | 4 -> 25 | _ -> 50

let rec cc amount kinds_of_coins =
  if amount = 0 then 1
  else if amount < 0 || kinds_of_coins = 0 then 0
  else cc amount (kinds_of_coins - 1) + cc (amount - first_denomination kinds_of_coins) kinds_of_coins

let count_change amount = cc amount 5

let () = Printf.printf "%d\n" (count_change n)
