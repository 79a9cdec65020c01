let n = 150000 (* size *)

let small_name = function
  | 1 -> "one" | 2 -> "two" | 3 -> "three" | 4 -> "four" | 5 -> "five" | 6 -> "six"
  | 7 -> "seven" | 8 -> "eight" | 9 -> "nine" | 10 -> "ten" | 11 -> "eleven" | _ -> "twelve"

let stem = function 2 -> "twen" | 3 -> "thir" | 5 -> "fif" | 8 -> "eigh" | k -> small_name k

let tens_name k = if k = 4 then "forty" else stem k ^ "ty"

let rec join front separator rest = if rest = 0 then front else front ^ separator ^ english rest

and english k =
  if k < 13 then small_name k
  else if k < 20 then stem (k - 10) ^ "teen"
  else if k < 100 then join (tens_name (k / 10)) "-" (k mod 10)
  else if k < 1000 then join (small_name (k / 100) ^ " hundred") " and " (k mod 100)
  else join (english (k / 1000) ^ " thousand") " " (k mod 1000)

let rec repeat text times = if times = 0 then "" else text ^ repeat text (times - 1)

let roman_digit digit one five ten =
  if digit = 9 then one ^ ten
  else if digit >= 5 then five ^ repeat one (digit - 5)
  else if digit = 4 then one ^ five
  else repeat one digit

let roman k =
  repeat "M" (k / 1000)
  ^ roman_digit (k / 100 mod 10) "C" "D" "M"
  ^ roman_digit (k / 10 mod 10) "X" "L" "C"
  ^ roman_digit (k mod 10) "I" "V" "X"

let count_letter text letter =
  let found = ref 0 in
  for i = 0 to String.length text - 1 do
    if text.[i] = letter then incr found
  done;
  !found

let rec loop i last sum =
  if i > n then begin
    Printf.printf "\"%s\"\n" last;
    sum
  end
  else
    let line = english i ^ ": " ^ roman (i mod 3999 + 1) in
    loop (i + 1) (if line > last then line else last) ((sum * 31 + count_letter line 'e') mod 1000000007)

let () = Printf.printf "%d\n" (loop 1 "" 0)
