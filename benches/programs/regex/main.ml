let n = 10000 (* size *)

type regex = Never | Blank | Letter of int | Or of regex * regex | Then of regex * regex | Star of regex

let either a b =
  match (a, b) with
  | Never, regex | regex, Never -> regex
  | _ -> Or (a, b)

let rec concat a b =
  match a with
  | Never -> a
  | Blank -> b
  | Then (x, y) -> Then (x, concat y b)
  | _ -> Then (a, b)

let rec nullable = function
  | Never | Letter _ -> false
  | Blank | Star _ -> true
  | Or (a, b) -> nullable a || nullable b
  | Then (a, b) -> nullable a && nullable b

let rec derive regex letter =
  match regex with
  | Never | Blank -> Never
  | Letter c -> if c = letter then Blank else Never
  | Or (a, b) -> either (derive a letter) (derive b letter)
  | Then (a, b) ->
    let in_first = concat (derive a letter) b in
    if nullable a then either in_first (derive b letter) else in_first
  | Star a -> concat (derive a letter) regex

let rec matches regex = function
  | [] -> nullable regex
  | letter :: rest -> matches (derive regex letter) rest

let rec random_word length seed =
  if length = 0 then [] else (seed mod 3) :: random_word (length - 1) (seed * 48271 mod 2147483647)

let a = Letter 0 and b = Letter 1 and c = Letter 2
let any = Or (a, Or (b, c))
let others = Star (Or (b, c))

let contains = Then (Star any, Then (a, Then (b, Then (c, Then (a, Star any)))))
let fourth_last = Then (Star any, Then (a, Then (any, Then (any, any))))
let even_count = Then (others, Star (Then (a, Then (others, Then (a, others)))))

let score regex word points = if matches regex word then points else 0

let rec loop i sum =
  if i > n then sum
  else
    let word = random_word (20 + i mod 20) (sum + i) in
    let points = score contains word 1 + score fourth_last word 2 + score even_count word 4 in
    loop (i + 1) ((sum * 31 + points) mod 1000000007)

let () = Printf.printf "%d: Number\n" (loop 1 0)
