let n = 56 (* size *)
let voters = 25 and candidates = 5 and trustees = 7 and quorum = 4

let zero = Z.zero and one = Z.one and two = Z.of_int 2 and seven = Z.of_int 7

let small_primes =
  let rec has_factor k d = d * d <= k && (k mod d = 0 || has_factor k (d + 2)) in
  let rec from k = if k > 200 then [] else if has_factor k 3 then from (k + 2) else Z.of_int k :: from (k + 2) in
  from 3

let absent = trustees - quorum

(* From here on, the operators are those of big integers. *)
let ( + ) = Z.add and ( - ) = Z.sub and ( * ) = Z.mul and ( / ) = Z.div and ( mod ) = Z.rem

let rec power base exponent = if exponent = 0 then one else base * power base (pred exponent)

let power_mod base exponent modulus =
  let rec loop b e result =
    if Z.sign e = 0 then result else loop (b * b mod modulus) (e / two) (if Z.is_odd e then result * b mod modulus else result)
  in
  loop (base mod modulus) exponent one

let rec gcd a b = if Z.sign b = 0 then a else gcd b (a mod b)

let inverse a modulus =
  let rec euclid r s u v =
    if Z.sign s = 0 then if Z.sign u < 0 then u + modulus else u else let q = r / s in euclid s (r mod s) v (u - q * v)
  in
  euclid a modulus one zero

let field = power two 521 - one
let next seed = (seed * seed + seven) mod field

let any_divides primes k = List.exists (fun p -> Z.sign (k mod p) = 0) primes

let passes k witness =
  let rec reaches_minus_one x twos = twos > 0 && (Z.equal x (k - one) || reaches_minus_one (x * x mod k) (pred twos)) in
  let rec split odd twos =
    if Z.is_even odd then split (odd / two) (succ twos)
    else let x = power_mod (Z.of_int witness) odd k in Z.equal x one || reaches_minus_one x twos
  in
  split (k - one) 0

let rec prime_from k =
  if (not (any_divides small_primes k)) && passes k 2 && passes k 3 && passes k 5 then k else prime_from (k + two)

let quarter = power two 190
let random_prime seed = prime_from (two * (quarter + seed mod quarter) + one)

let make_key seed =
  let p = random_prime seed and q = random_prime (next seed) in
  let modulus = p * q in
  (modulus, modulus * modulus, (p - one) * (q - one) / gcd (p - one) (q - one))

let rec encrypt message seed modulus square =
  let blind = seed mod modulus in
  if not (Z.equal (gcd modulus blind) one) then encrypt message (next seed) modulus square
  else (one + message * modulus) * power_mod blind modulus square mod square

let decrypt cipher secret modulus square =
  (power_mod cipher secret square - one) / modulus * inverse secret modulus mod modulus

let rec coefficients count seed = if count = 0 then [] else seed :: coefficients (pred count) (next seed)

let rec value_at polynomial x = match polynomial with [] -> zero | c :: rest -> (c + x * value_at rest x) mod field

let rec deal polynomial count x =
  if count = 0 then [] else (x, value_at polynomial x) :: deal polynomial (pred count) (next x)

let rec without shares count = match shares with _ :: rest when count > 0 -> without rest (pred count) | _ -> shares

let recover present =
  let rec weight at = function
    | [] -> one
    | (x, _) :: rest ->
      if Z.equal x at then weight at rest else x * inverse ((x - at + field) mod field) field * weight at rest mod field
  in
  let rec sum = function [] -> zero | (x, y) :: rest -> (y * weight x present + sum rest) mod field in
  sum present

let count_district seed =
  let modulus, square, secret = make_key seed in
  let shares = deal (secret :: coefficients (pred quorum) (next (seed + one))) trustees (next (seed + two)) in
  let rec collect left chance box =
    if left = 0 then box
    else
      let vote = power (Z.of_int 1000) (Z.to_int (chance mod Z.of_int candidates)) in
      collect (pred left) (next (next chance)) (box * encrypt vote (next chance) modulus square mod square)
  in
  decrypt (collect voters (next (seed + Z.of_int 3)) one) (recover (without shares absent)) modulus square

let rec election district seed total =
  if district = n then total else election (succ district) (next (seed + Z.of_int 4)) (total + count_district seed)

let () = Printf.printf "%s: Number\n" (Z.to_string (election 0 (power (Z.of_int 3) 300) zero))
