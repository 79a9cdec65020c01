local n = 2800 -- size

local floor = math.floor

-- Lines are {block, state, rest} or nil, a cache is {even, odd} or {lines = lines}, and cores are {cache, rest} or nil.
local cores = 4

local function mix(hash, x) return (hash * 1009 + x) % 1000000007 end

local HIT, FETCH, TRANSFER, INVALIDATION, WRITE_BACK = 1, 2, 3, 4, 5

local function note(counts, event)
  local after = { counts[1], counts[2], counts[3], counts[4], counts[5] }
  after[event] = after[event] + 1
  return after
end

local function cycles(c) return c[HIT] + 100 * c[FETCH] + 30 * c[TRANSFER] + 10 * c[INVALIDATION] + 60 * c[WRITE_BACK] end

local function state_in(lines, block)
  while lines do
    if lines[1] == block then return lines[2] end
    lines = lines[3]
  end
  return "invalid"
end

local function without(lines, block)
  if not lines then return nil elseif lines[1] == block then return lines[3] end
  return { lines[1], lines[2], without(lines[3], block) }
end

local function share(lines, block)
  if not lines then return nil elseif lines[1] == block then return { block, "shared", lines[3] } end
  return { lines[1], lines[2], share(lines[3], block) }
end

local function take(lines, count)
  if not lines or count == 0 then return nil end
  return { lines[1], lines[2], take(lines[3], count - 1) }
end

local function state_at(lines, place)
  while lines do
    if place == 0 then return lines[2] end
    lines, place = lines[3], place - 1
  end
  return "invalid"
end

local function empty_cache(sets)
  if sets == 1 then return {} end
  return { empty_cache(sets / 2), empty_cache(sets / 2) }
end

local function set_of(cache, bits)
  while cache[1] do cache, bits = cache[bits % 2 + 1], floor(bits / 2) end
  return cache.lines
end

local function with_set(cache, bits, lines)
  if not cache[1] then return { lines = lines } end
  if bits % 2 == 0 then return { with_set(cache[1], floor(bits / 2), lines), cache[2] } end
  return { cache[1], with_set(cache[2], floor(bits / 2), lines) }
end

local function cache_of(all, core)
  for _ = 1, core do all = all[2] end
  return all[1]
end

local function with_cache(all, core, cache)
  if core == 0 then return { cache, all[2] } end
  return { all[1], with_cache(all[2], core - 1, cache) }
end

local function is_held(all, block)
  while all do
    if state_in(set_of(all[1], block), block) ~= "invalid" then return true end
    all = all[2]
  end
  return false
end

local function snoop(all, asker, block, writing, counts)
  if not all then return nil, counts end
  local others, sofar = snoop(all[2], asker - 1, block, writing, counts)
  local cache = all[1]
  local lines = set_of(cache, block)
  local state = state_in(lines, block)
  if asker == 0 or state == "invalid" then return { cache, others }, sofar end
  if state == "modified" then sofar = note(sofar, WRITE_BACK) end
  if writing then return { with_set(cache, block, without(lines, block)), others }, note(sofar, INVALIDATION) end
  return { with_set(cache, block, share(lines, block)), others }, sofar
end

local function perform(all, counts, ways, core, block, writing)
  local cache = cache_of(all, core)
  local lines = set_of(cache, block)
  local state, others = state_in(lines, block), nil
  if state == "invalid" then
    if state_at(lines, ways - 1) == "modified" then counts = note(counts, WRITE_BACK) end
    others = take(lines, ways - 1)
    if is_held(all, block) then
      all, counts = snoop(all, core, block, writing, note(counts, TRANSFER))
      state = "shared"
    else
      counts, state = note(counts, FETCH), "exclusive"
    end
  else
    counts, others = note(counts, HIT), without(lines, block)
    if writing and state == "shared" then all, counts = snoop(all, core, block, true, counts) end
  end
  return with_cache(all, core, with_set(cache, block, { block, writing and "modified" or state, others })), counts
end

local function simulate(sets, ways, bytes, trace)
  local all, counts = nil, { 0, 0, 0, 0, 0 }
  for _ = 1, cores do all = { empty_cache(sets), all } end
  while trace do
    local access = trace[2]
    all, counts = perform(all, counts, ways, trace[1], floor(access[2] / bytes), access[1] == "write")
    trace = trace[3]
  end
  return cycles(counts)
end

local function record(program)
  local trace, luck = nil, 2024
  for i = n * cores - 1, 0, -1 do
    trace = { i % cores, program(i % cores, floor(i / cores), luck), trace }
    luck = luck * 48271 % 2147483647
  end
  return trace
end

local function stencil(core, step)
  local cell = core * 500 + floor(step / 4) % 520
  if step % 4 == 3 then return { "write", 65536 + 8 * cell } end
  return { "read", 8 * (cell + step % 4 * 64) }
end

local function hash_table(_, _, luck)
  local slot = floor(luck / 16) % (luck % 4 == 0 and 8192 or 256)
  return { floor(luck / 4) % 8 == 0 and "write" or "read", 16 * slot }
end

local function pipeline(core, step, luck)
  if step % 3 == 0 then return { "read", 4096 * core + 8 * (floor(step / 3) % 256) } end
  if step % 3 == 1 then return { "write", 4096 * (core + 1) + 8 * ((floor(step / 3) + 16) % 256) } end
  if luck % 8 == 0 then return { "write", 100000 + 8 * core } end
  return { "read", 200000 + 1024 * core + luck % 512 }
end

local hash = 0
for _, program in ipairs({ stencil, hash_table, pipeline }) do
  local trace = record(program)
  for _, ways in ipairs({ 1, 2, 4, 8 }) do
    hash = mix(mix(hash, simulate(128 / ways, ways, 64, trace)), simulate(512 / ways, ways, 16, trace))
  end
end
print(string.format("%d: Number", hash))
