let n = 700 (* size *)

type ty = Top | Bottom | Int | Real | Bool | Arrow of ty * ty | Closed | Field of int * ty * ty

type term =
  | Literal of ty
  | Name of int
  | Lambda of int * ty * term
  | Apply of term * term
  | Empty
  | Extend of int * term * term
  | Select of term * int
  | If of term * term * term
  | Add of term * term
  | Let of int * term * term

type definitions = End | Define of int * ty * term * definitions
type scope = Bare | Bound of scope * ty * scope
type problem = Mismatch | Not_function | No_field | Not_number
type outcome = Typed of ty | Failed of problem

let mix hash x = (hash * 1009 + x) mod 1000000007

let rec look_up scope name =
  match scope with
  | Bare -> Bottom
  | Bound (even, ty, odd) -> if name = 1 then ty else look_up (if name mod 2 = 0 then even else odd) (name / 2)

let rec bind scope name ty =
  match scope with
  | Bare -> bind (Bound (scope, Bottom, scope)) name ty
  | Bound (even, old, odd) ->
    if name = 1 then Bound (even, ty, odd)
    else if name mod 2 = 0 then Bound (bind even (name / 2) ty, old, odd)
    else Bound (even, old, bind odd (name / 2) ty)

let rec is_subtype a b =
  match a, b with
  | Bottom, _ | _, Top | Int, (Int | Real) | Real, Real | Bool, Bool | (Closed | Field _), Closed -> true
  | Arrow (p, q), Arrow (from, result) -> is_subtype from p && is_subtype q result
  | Field (l, p, q), Field (label, first, rest) ->
    if l < label then is_subtype q b else l = label && is_subtype p first && is_subtype q rest
  | _ -> false

let rec bound upward a b =
  if is_subtype a b then if upward then b else a
  else if is_subtype b a then if upward then a else b
  else
    match a, b with
    | Arrow (p, q), Arrow (r, s) -> Arrow (bound (not upward) p r, bound upward q s)
    | Field (l, p, q), Field (m, r, s) ->
      if l = m then Field (l, bound upward p r, bound upward q s)
      else if l > m then bound upward b a
      else if upward then bound upward q b
      else Field (l, p, bound upward q b)
    | _ -> if upward then Top else Bottom

let rec with_field record label ty =
  match record with
  | Field (l, _, rest) when l = label -> Field (label, ty, rest)
  | Field (l, first, rest) when l < label -> Field (l, first, with_field rest label ty)
  | _ -> Field (label, ty, record)

let rec select record label =
  match record with
  | Field (l, first, rest) -> if l = label then Typed first else select rest label
  | _ -> Failed No_field

let ( let* ) outcome next = match outcome with Typed ty -> next ty | Failed _ -> outcome

let rec infer scope = function
  | Literal ty -> Typed ty
  | Name name -> Typed (look_up scope name)
  | Lambda (name, from, body) ->
    let* result = infer (bind scope name from) body in
    Typed (Arrow (from, result))
  | Apply (callee, argument) -> (
    let* ty = infer scope callee in
    match ty with
    | Arrow (from, result) ->
      let* given = infer scope argument in
      if is_subtype given from then Typed result else Failed Mismatch
    | Bottom -> Typed ty
    | _ -> Failed Not_function)
  | Empty -> Typed Closed
  | Extend (label, value, rest) -> (
    let* ty = infer scope value in
    let* record = infer scope rest in
    match record with Closed | Field _ -> Typed (with_field record label ty) | _ -> Failed No_field)
  | Select (record, label) ->
    let* ty = infer scope record in
    select ty label
  | If (test, yes, no) ->
    let* condition = infer scope test in
    if not (is_subtype condition Bool) then Failed Mismatch
    else
      let* a = infer scope yes in
      let* b = infer scope no in
      Typed (bound true a b)
  | Add (left, right) ->
    let* a = infer scope left in
    let* b = infer scope right in
    let sum = bound true a b in
    if is_subtype sum Real then Typed sum else Failed Not_number
  | Let (name, value, body) ->
    let* ty = infer scope value in
    infer (bind scope name ty) body

let split seed part = (seed * 48271 + part * 7919 + seed / 1000) mod 2147483647

let rec some_type depth seed =
  let rec fields label s =
    if label > 6 then Closed
    else Field (label, some_type (depth - 1) (split s 1), fields (label + 1 + s mod 4) (split s 2))
  in
  match seed mod if depth = 0 then 3 else 8 with
  | 0 -> Int
  | 1 -> Real
  | 2 -> Bool
  | 3 | 4 -> Arrow (some_type (depth - 1) (split seed 1), some_type (depth - 1) (split seed 2))
  | _ -> fields (1 + seed / 8 mod 3) (split seed 3)

let rec some_term scope fresh wanted depth seed =
  let part ty number = some_term scope fresh ty (depth - 1) (split seed number) in
  let under local ty = some_term (bind scope fresh local) (fresh + 1) ty (depth - 1) (split seed 4) in
  let direct () =
    match wanted with
    | Arrow (from, result) -> Lambda (fresh, from, under from result)
    | Field (label, first, rest) -> Extend (label, part first 1, part rest 2)
    | Closed -> if seed mod 3 = 0 then Extend (7 + seed mod 5, Literal Int, Empty) else Empty
    | (Real | Int) when depth > 0 -> Add (part wanted 1, part Int 2)
    | Top -> Empty
    | _ -> Literal wanted
  in
  let rec named name tries =
    if tries = 0 || name = 0 then direct ()
    else if is_subtype (look_up scope name) wanted then Name name
    else named (name - 1) (tries - 1)
  in
  if seed mod 1999 = 0 then Literal Top
  else if depth <= 0 then named (fresh - 1) 4
  else
    match seed / 16 mod 10 with
    | 0 | 1 -> If (part Bool 1, part wanted 2, part wanted 3)
    | 2 ->
      let other = some_type 2 (split seed 5) in
      Apply (part (Arrow (other, wanted)) 1, part other 2)
    | 3 ->
      let other = some_type 2 (split seed 5) in
      Let (fresh, part other 1, under other wanted)
    | 4 -> Select (part (Field (1 + seed mod 6, wanted, Closed)) 1, 1 + seed mod 6)
    | 5 -> named (seed mod fresh) 8
    | _ -> direct ()

let rec some_module scope name seed =
  if name > n then End
  else
    let ty = some_type 3 (split seed 1) in
    let term = some_term scope name ty 6 (split seed 2) in
    Define (name, ty, term, some_module (bind scope name ty) (name + 1) (split seed 3))

let rec weigh = function
  | Top -> 0
  | Bottom -> 1
  | Int -> 2
  | Real -> 3
  | Bool -> 4
  | Closed -> 6
  | Arrow (from, result) -> weigh from + weigh result
  | Field (label, first, rest) -> label + weigh first + weigh rest

let code = function Mismatch -> 1 | Not_function -> 2 | No_field -> 3 | Not_number -> 4

let rec check scope definitions hash =
  match definitions with
  | End -> hash
  | Define (name, declared, term, rest) ->
    let verdict =
      match infer scope term with
      | Typed ty -> if is_subtype ty declared then 10 + weigh ty else code Mismatch
      | Failed problem -> code problem
    in
    check (bind scope name declared) rest (mix hash verdict)

let rec project modules hash =
  if modules = 0 then hash else project (modules - 1) (check Bare (some_module Bare 1 (1000 + modules)) hash)

let () = Printf.printf "%d: Number\n" (project 4 0)
