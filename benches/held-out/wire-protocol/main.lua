local n = 25000 -- size

local floor = math.floor

-- A list is {head, tail} or false. A value is its kind and then its parts.
-- A tuple is several results, and a step that fails returns nil.
local NOTHING, NUMBER, RANGE, SEQUENCE, TAGGED, END = 0, 1, 2, 3, 4, 5
local nothing = { NOTHING }

local function reverse(xs)
  local onto = false
  while xs do xs, onto = xs[2], { xs[1], onto } end
  return onto
end

local function mix(hash, x) return (hash * 31 + x) % 1000000007 end

local function random(bound, seed)
  seed = seed * 48271 % 2147483647
  return seed % bound, seed
end

local invent_many

local function invent(depth, seed)
  local kind, a, b
  kind, seed = random(depth == 0 and 5 or 10, seed)
  if kind == 0 then
    return nothing, seed
  elseif kind < 4 then
    a, seed = random(kind == 1 and 100 or 3000000, seed)
    return { NUMBER, a }, seed
  elseif kind == 4 then
    a, seed = random(50000, seed)
    b, seed = random(300, seed)
    return { RANGE, a, a + b }, seed
  elseif kind < 8 then
    a, seed = random(6, seed)
    b, seed = invent_many(a + 1, depth - 1, seed)
    return { SEQUENCE, b }, seed
  end
  a, seed = random(200, seed)
  b, seed = invent(depth - 1, seed)
  return { TAGGED, a, b }, seed
end

function invent_many(count, depth, seed)
  if count == 0 then return false, seed end
  local first, rest
  first, seed = invent(depth, seed)
  rest, seed = invent_many(count - 1, depth, seed)
  return { first, rest }, seed
end

local function put_number(k, rest)
  if k < 128 then return { k, rest } end
  return { 128 + k % 128, (put_number(floor(k / 128), rest)) }
end

local put_all

local function put(value, rest)
  local kind = value[1]
  if kind == NUMBER then rest = put_number(value[2], rest)
  elseif kind == RANGE then rest = put_number(value[2], put_number(value[3] - value[2], rest))
  elseif kind == SEQUENCE then rest = put_all(value[2], rest)
  elseif kind == TAGGED then rest = put_number(value[2], put(value[3], rest)) end
  return { kind, rest }
end

function put_all(items, rest)
  if not items then return { END, rest } end
  return put(items[1], put_all(items[2], rest))
end

local function get_byte(bytes)
  if bytes then return bytes[1], bytes[2] end
  return nil
end

local function get_number(bytes)
  local b, rest = get_byte(bytes)
  if not b or b < 128 then return b, rest end
  local high, left = get_number(rest)
  return high and b - 128 + 128 * high, left
end

local get_all

local function get(bytes)
  local kind, rest = get_byte(bytes)
  local a, b
  if not kind or kind > TAGGED then return nil end
  if kind == NOTHING then return nothing, rest end
  if kind == SEQUENCE then
    a, rest = get_all(rest)
    if a == nil then return nil end
    return { SEQUENCE, a }, rest
  end
  a, rest = get_number(rest)
  if not a then return nil end
  if kind == NUMBER then return { NUMBER, a }, rest end
  if kind == RANGE then
    b, rest = get_number(rest)
    return b and { RANGE, a, a + b }, rest
  end
  b, rest = get(rest)
  return b and { TAGGED, a, b }, rest
end

function get_all(bytes)
  local b, rest = get_byte(bytes)
  if not b then return nil end
  if b == END then return false, rest end
  local item, items
  item, rest = get(bytes)
  if not item then return nil end
  items, rest = get_all(rest)
  if items == nil then return nil end
  return { item, items }, rest
end

local function add_to_sums(low, high, b) return (low + b) % 255, (high + low + b) % 255 end

local function fletcher(bytes)
  local low, high = 0, 0
  while bytes do
    low, high = add_to_sums(low, high, bytes[1])
    bytes = bytes[2]
  end
  return low, high
end

local function escape(bytes)
  if not bytes then return { 192, false } end
  local b, rest = bytes[1], escape(bytes[2])
  if b == 192 or b == 219 then return { 219, { b + 1, rest } } end
  return { b, rest }
end

local function frame(payload)
  local low, high = fletcher(payload)
  return escape({ low, { high, payload } })
end

local function unframe(bytes)
  if not bytes or not bytes[2] then return nil end
  local payload = bytes[2][2]
  local low, high = fletcher(payload)
  if low == bytes[1] and high == bytes[2][1] then return (get(payload)) end
  return nil
end

local function receive(escaped, sofar, b)
  if b == 192 then return false, false, reverse(sofar) end
  if escaped then return false, { (b + 255) % 256, sofar }, nil end
  if b == 219 then return true, sofar, nil end
  return false, { b, sofar }, nil
end

local function disturb(b, seed)
  local chance
  chance, seed = random(500, seed)
  if chance == 0 then return random(256, seed) end
  return b, seed
end

local function survey(value, count, hash)
  local kind = value[1]
  if kind == NOTHING then return count + 1, hash end
  if kind == NUMBER then return count + 1, mix(hash, value[2]) end
  if kind == RANGE then return count + 1, mix(mix(hash, value[2]), value[3]) end
  if kind == TAGGED then return survey(value[3], count + 1, mix(hash, value[2])) end
  local items = value[2]
  count = count + 1
  while items do
    count, hash = survey(items[1], count, hash)
    items = items[2]
  end
  return count, hash
end

-- The log is {accepted, refused, count, hash}.
local function record(log, bytes)
  local value = unframe(bytes)
  if not value then return { log[1], log[2] + 1, log[3], log[4] } end
  local count, hash = survey(value, log[3], log[4])
  return { log[1] + 1, log[2], count, hash }
end

local function transmit(bytes, escaped, sofar, log, seed)
  while bytes do
    local heard, finished
    heard, seed = disturb(bytes[1], seed)
    escaped, sofar, finished = receive(escaped, sofar, heard)
    if finished ~= nil then log = record(log, finished) end
    bytes = bytes[2]
  end
  return escaped, sofar, log, seed
end

local escaped, sofar, log, seed = false, false, { 0, 0, 0, 0 }, 1055
for _ = 1, n do
  local items
  items, seed = invent_many(3, 3, seed)
  escaped, sofar, log, seed = transmit(frame(put({ SEQUENCE, items }, false)), escaped, sofar, log, seed)
end
print(string.format("(%d, %d, %d, %d): Integer * Integer * Integer * Integer", log[1], log[2], log[3], log[4]))
