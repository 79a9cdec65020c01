let n = 120000 (* size *)

let square x = x * x
let is_even k = k mod 2 = 0
let divides a b = b mod a = 0

let rec find_divisor m test_divisor =
  if square test_divisor > m then m
  else if divides test_divisor m then test_divisor
  else find_divisor m (test_divisor + 1)

let is_prime m = m = find_divisor m 2

let rec expmod base exp m =
  if exp = 0 then 1
  else if is_even exp then square (expmod base (exp / 2) m) mod m
  else base * expmod base (exp - 1) m mod m

let rec fast_is_prime m times =
  let try_it a = expmod a m m = a in
  times = 0 || (try_it (2 + times * 7919 mod (m - 2)) && fast_is_prime m (times - 1))

let count test low high =
  let rec iter m found = if m > high then found else iter (m + 1) (if test m then found + 1 else found) in
  iter low 0

let () =
  Printf.printf "primes: %d\n" (count is_prime 3 n);
  Printf.printf "%d\n" (count (fun m -> fast_is_prime m 10) 3 n)
