let pages = 150 (* size *)

let alphabet = "abcdefghijklmnopqrstuvwxyz"
let onsets = [| "b"; "c"; "d"; "f"; "g"; "h"; "l"; "m"; "n"; "p"; "r"; "s"; "t"; "w"; "st"; "tr"; "ch"; "pl" |]
let rimes = [| "a"; "e"; "i"; "o"; "u"; "an"; "er"; "in"; "ou"; "es"; "ight"; "ay" |]
let vocabulary_size = 3000 and words_on_a_page = 400 and line_width = 60

let seed = ref 1755
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let letters = Array.init 26 (fun k -> String.sub alphabet k 1)
let suffix s from = if from >= String.length s then "" else String.sub s from (String.length s - from)
let is_letter c = c >= 'a' && c <= 'z'

type node = { letter : char; mutable count : int; mutable children : node list }

let root = { letter = ' '; count = 0; children = [] }

let rec find_child letter = function
  | [] -> None
  | child :: rest -> if child.letter = letter then Some child else find_child letter rest

let learn word =
  let node = ref root in
  for i = 0 to String.length word - 1 do
    match find_child word.[i] !node.children with
    | Some child -> node := child
    | None ->
      let child = { letter = word.[i]; count = 0; children = [] } in
      !node.children <- !node.children @ [ child ];
      node := child
  done;
  !node.count <- !node.count + 1

let frequency word =
  let n = String.length word in
  let rec descend node i =
    if i = n then node.count
    else match find_child word.[i] node.children with Some child -> descend child (i + 1) | None -> 0
  in
  descend root 0

let vocabulary =
  Array.init vocabulary_size (fun _ ->
      let word = ref "" in
      for _ = 1 to 1 + random 3 do
        word := !word ^ onsets.(random (Array.length onsets));
        word := !word ^ rimes.(random (Array.length rimes))
      done;
      learn !word;
      !word)

let mistype word =
  let at = random (String.length word) in
  let typed = if random 3 = 0 then "" else letters.(random 26) in
  String.sub word 0 at ^ typed ^ suffix word (at + 1)

let type_page () =
  let page = Buffer.create 16 in
  for _ = 1 to words_on_a_page do
    let word = vocabulary.(random (1 + random vocabulary_size)) in
    Buffer.add_string page (if random 25 = 0 then mistype word else word);
    Buffer.add_string page (if random 9 = 0 then ". " else " ")
  done;
  Buffer.contents page

let split_words text =
  let words = ref [] and start = ref 0 in
  for i = 0 to String.length text - 1 do
    if not (is_letter text.[i]) then begin
      if !start < i then words := String.sub text !start (i - !start) :: !words;
      start := i + 1
    end
  done;
  Array.of_list (List.rev !words)

let edits word =
  let n = String.length word and result = ref [] in
  for i = 0 to n do
    let before = String.sub word 0 i and rest = suffix word i and after = suffix word (i + 1) in
    if i < n then result := (before ^ after) :: !result;
    for k = 0 to 25 do
      let start = before ^ letters.(k) in
      result := (start ^ rest) :: !result;
      if i < n then result := (start ^ after) :: !result
    done
  done;
  List.rev !result

let correct word =
  let rec choose best most = function
    | [] -> best
    | candidate :: rest ->
      let count = frequency candidate in
      if count > most then choose candidate count rest else choose best most rest
  in
  choose word 0 (edits word)

let break_lines words =
  let lines = ref [] and line = ref words.(0) in
  for i = 1 to Array.length words - 1 do
    if String.length !line + 1 + String.length words.(i) > line_width then begin
      lines := !line :: !lines;
      line := words.(i)
    end
    else line := !line ^ " " ^ words.(i)
  done;
  Array.of_list (List.rev (!line :: !lines))

let borders pattern =
  let border = Array.make (String.length pattern) 0 and k = ref 0 in
  for i = 1 to String.length pattern - 1 do
    while !k > 0 && pattern.[i] <> pattern.[!k] do k := border.(!k - 1) done;
    if pattern.[i] = pattern.[!k] then incr k;
    border.(i) <- !k
  done;
  border

let occurrences text pattern border =
  let count = ref 0 and k = ref 0 in
  for i = 0 to String.length text - 1 do
    let c = text.[i] in
    while !k > 0 && c <> pattern.[!k] do k := border.(!k - 1) done;
    if c = pattern.[!k] then incr k;
    if !k = Array.length border then begin
      incr count;
      k := border.(!k - 1)
    end
  done;
  !count

let () =
  let corrected = ref 0 and line_count = ref 0 and found = ref 0 and last_line = ref "" in
  for _ = 1 to pages do
    let words = split_words (type_page ()) in
    for i = 0 to Array.length words - 1 do
      if frequency words.(i) = 0 then begin
        words.(i) <- correct words.(i);
        incr corrected
      end
      else learn words.(i)
    done;
    let lines = break_lines words and pattern = words.(0) in
    let border = borders pattern in
    Array.iter (fun line -> found := !found + occurrences line pattern border) lines;
    line_count := !line_count + Array.length lines;
    last_line := lines.(Array.length lines - 1)
  done;
  Printf.printf "corrected: %d\nlines: %d\nfound: %d\n\"%s\"\n" !corrected !line_count !found !last_line
