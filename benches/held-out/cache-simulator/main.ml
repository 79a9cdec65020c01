let n = 2800 (* size *)

type access = Read of int | Write of int
type trace = Finished | Next of int * access * trace
type state = Modified | Exclusive | Shared | Invalid
type lines = No_lines | Line of int * state * lines
type cache = Set of lines | Halves of cache * cache
type counts = { hits : int; fetches : int; transfers : int; invalidations : int; writes : int }
type event = Hit | Fetch | Transfer | Invalidation | Write_back

let cores = 4

let mix hash x = (hash * 1009 + x) mod 1000000007

let note c = function
  | Hit -> { c with hits = c.hits + 1 }
  | Fetch -> { c with fetches = c.fetches + 1 }
  | Transfer -> { c with transfers = c.transfers + 1 }
  | Invalidation -> { c with invalidations = c.invalidations + 1 }
  | Write_back -> { c with writes = c.writes + 1 }

let cycles c = c.hits + 100 * c.fetches + 30 * c.transfers + 10 * c.invalidations + 60 * c.writes

let rec state_in lines block =
  match lines with
  | No_lines -> Invalid
  | Line (held, state, rest) -> if held = block then state else state_in rest block

let rec without lines block =
  match lines with
  | No_lines -> lines
  | Line (held, state, rest) -> if held = block then rest else Line (held, state, without rest block)

let rec share lines block =
  match lines with
  | No_lines -> lines
  | Line (held, state, rest) -> if held = block then Line (held, Shared, rest) else Line (held, state, share rest block)

let rec take lines count =
  match lines with
  | Line (held, state, rest) when count > 0 -> Line (held, state, take rest (count - 1))
  | _ -> No_lines

let rec state_at lines place =
  match lines with
  | No_lines -> Invalid
  | Line (_, state, rest) -> if place = 0 then state else state_at rest (place - 1)

let rec empty_cache sets = if sets = 1 then Set No_lines else Halves (empty_cache (sets / 2), empty_cache (sets / 2))

let rec set_of cache bits =
  match cache with
  | Set lines -> lines
  | Halves (even, odd) -> set_of (if bits mod 2 = 0 then even else odd) (bits / 2)

let rec with_set cache bits lines =
  match cache with
  | Set _ -> Set lines
  | Halves (even, odd) ->
    if bits mod 2 = 0 then Halves (with_set even (bits / 2) lines, odd) else Halves (even, with_set odd (bits / 2) lines)

let rec cache_of all core =
  match all with [] -> Set No_lines | cache :: rest -> if core = 0 then cache else cache_of rest (core - 1)

let rec with_cache all core cache =
  match all with [] -> all | old :: rest -> if core = 0 then cache :: rest else old :: with_cache rest (core - 1) cache

let rec is_held all block =
  match all with [] -> false | cache :: rest -> state_in (set_of cache block) block <> Invalid || is_held rest block

let rec snoop all asker block writing counts =
  match all with
  | [] -> (all, counts)
  | cache :: rest ->
    let others, sofar = snoop rest (asker - 1) block writing counts in
    let lines = set_of cache block in
    let state = state_in lines block in
    if asker = 0 || state = Invalid then (cache :: others, sofar)
    else
      let flushed = if state = Modified then note sofar Write_back else sofar in
      if writing then (with_set cache block (without lines block) :: others, note flushed Invalidation)
      else (with_set cache block (share lines block) :: others, flushed)

let perform (all, counts) ways core block writing =
  let cache = cache_of all core in
  let lines = set_of cache block in
  let install (snooped, total) state others =
    (with_cache snooped core (with_set cache block (Line (block, state, others))), total)
  in
  let hit state = install (all, note counts Hit) state (without lines block) in
  match state_in lines block with
  | Modified -> hit Modified
  | Exclusive -> hit (if writing then Modified else Exclusive)
  | Shared ->
    if writing then install (snoop all core block true (note counts Hit)) Modified (without lines block) else hit Shared
  | Invalid ->
    let evicted = if state_at lines (ways - 1) = Modified then note counts Write_back else counts in
    let kept = take lines (ways - 1) in
    if is_held all block then
      install (snoop all core block writing (note evicted Transfer)) (if writing then Modified else Shared) kept
    else install (all, note evicted Fetch) (if writing then Modified else Exclusive) kept

let simulate sets ways bytes trace =
  let rec run machine = function
    | Finished -> machine
    | Next (core, Read address, later) -> run (perform machine ways core (address / bytes) false) later
    | Next (core, Write address, later) -> run (perform machine ways core (address / bytes) true) later
  in
  let nothing = { hits = 0; fetches = 0; transfers = 0; invalidations = 0; writes = 0 } in
  cycles (snd (run (List.init cores (fun _ -> empty_cache sets), nothing) trace))

let record program =
  let rec from i luck later =
    if i < 0 then later
    else from (i - 1) (luck * 48271 mod 2147483647) (Next (i mod cores, program (i mod cores) (i / cores) luck, later))
  in
  from (n * cores - 1) 2024 Finished

let stencil core step _ =
  let cell = core * 500 + step / 4 mod 520 in
  if step mod 4 = 3 then Write (65536 + 8 * cell) else Read (8 * (cell + step mod 4 * 64))

let hash_table _ _ luck =
  let slot = if luck mod 4 = 0 then luck / 16 mod 8192 else luck / 16 mod 256 in
  if luck / 4 mod 8 = 0 then Write (16 * slot) else Read (16 * slot)

let pipeline core step luck =
  if step mod 3 = 0 then Read (4096 * core + 8 * (step / 3 mod 256))
  else if step mod 3 = 1 then Write (4096 * (core + 1) + 8 * ((step / 3 + 16) mod 256))
  else if luck mod 8 = 0 then Write (100000 + 8 * core)
  else Read (200000 + 1024 * core + luck mod 512)

let compare_designs hash program =
  let trace = record program in
  List.fold_left
    (fun sofar ways -> mix (mix sofar (simulate (128 / ways) ways 64 trace)) (simulate (512 / ways) ways 16 trace))
    hash [ 1; 2; 4; 8 ]

let () = Printf.printf "%d: Number\n" (List.fold_left compare_designs 0 [ stencil; hash_table; pipeline ])
