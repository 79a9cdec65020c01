let n = 3800 (* size *)

type stream = Cons of int * (unit -> stream)

let head (Cons (x, _)) = x
let tail (Cons (_, rest)) = rest ()

let rec from k = Cons (k, fun () -> from (k + 1))

let rec filter keep (Cons (x, rest)) =
  if keep x then Cons (x, fun () -> filter keep (rest ())) else filter keep (rest ())

let rec sieve (Cons (prime, rest)) = Cons (prime, fun () -> sieve (filter (fun k -> k mod prime <> 0) (rest ())))

let rec gaps previous (Cons (x, rest)) = Cons (x - previous, fun () -> gaps x (rest ()))

let rec fold f acc count stream = if count = 0 then acc else fold f (f acc (head stream)) (count - 1) (tail stream)

let () =
  Printf.printf "%d: Number\n" (fold (fun sum gap -> (sum * 31 + gap) mod 1000000007) 0 n (gaps 0 (sieve (from 2))))
