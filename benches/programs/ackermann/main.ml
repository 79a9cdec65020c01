let n = 24 (* size *)

let rec ack m k =
  if m = 0 then k + 1
  else if k = 0 then ack (m - 1) 1
  else ack (m - 1) (ack m (k - 1))

let rec loop i sum = if i > n then sum else loop (i + 1) ((sum * 31 + ack 3 (6 + i mod 3)) mod 1000000007)

let () = Printf.printf "%d: Number\n" (loop 1 0)
