let n = 2300 (* size *)

let rec gcd a b = if b = 0 then a else gcd b (a mod b)

let count holds low high =
  let rec from k total = if k > high then total else from (k + 1) (if holds k then total + 1 else total) in
  from low 0

let by_counting m = count (fun k -> gcd m k = 1) 1 m

let rec smallest_factor m d = if d * d > m then m else if m mod d = 0 then d else smallest_factor m (d + 1)

let rec by_factoring m =
  if m = 1 then 1
  else
    let p = smallest_factor m 2 in
    let rest = m / p in
    by_factoring rest * if rest mod p = 0 then p else p - 1

let rec loop i sum =
  if i > n then sum
  else loop (i + 1) ((sum * 31 + by_counting i + by_factoring (i * 100003 + 1)) mod 1000000007)

let () = Printf.printf "%d: Number\n" (loop 1 0)
