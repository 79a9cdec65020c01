local n = 5 -- size

local floor, byte = math.floor, string.byte

-- A list is {head, tail} or nil. Long ones are built by adding to the end of a spare first cell.
local function map(f, xs)
  local spare = {}
  local last = spare
  while xs do
    local cell = { f(xs[1]), nil }
    last[2], last, xs = cell, cell, xs[2]
  end
  return spare[2]
end

local function reverse_onto(xs, done)
  while xs do done, xs = { xs[1], done }, xs[2] end
  return done
end

local function sorted(in_order, element, low, high)
  if high - low == 1 then return { element(low), nil } end
  local middle = floor((low + high) / 2)
  local xs, ys, done = sorted(in_order, element, low, middle), sorted(in_order, element, middle, high), nil
  while xs and ys do
    if in_order(xs[1], ys[1]) then done, xs = { xs[1], done }, xs[2] else done, ys = { ys[1], done }, ys[2] end
  end
  return reverse_onto(done, xs or ys)
end

-- A fixed array is {element} or {left, middle, right}.
local function fill(xs, low, high)
  if high - low == 1 then return { xs[1] }, xs[2] end
  local middle = floor((low + high) / 2)
  local left, later = fill(xs, low, middle)
  local right, rest = fill(later, middle, high)
  return { left, middle, right }, rest
end

local function get(array, i)
  while array[2] do array = i < array[2] and array[1] or array[3] end
  return array[1]
end

local hosts = { "alder", "birch", "cedar", "elm", "hazel" }
local verbs = { "GET", "GET", "PUT", "POST" }
local folders = { "images", "users", "orders", "search", "help", "cart", "news" }

local function log(lines, luck)
  if lines == 1 then
    return hosts[luck % 5 + 1] .. " " .. verbs[floor(luck / 5) % 4 + 1] .. " /" .. folders[floor(luck / 20) % 7 + 1]
      .. "/" .. floor(luck / 140) % 300 .. (floor(luck / 42000) % 9 == 0 and " missing\n" or " ok\n")
  end
  local half = floor(lines / 2)
  return log(half, luck * 48271 % 2147483647) .. log(lines - half, (luck * 16807 + 1) % 2147483647)
end

local function transform(text)
  local count = #text
  local function in_order(i, j)
    for k = 0, count do
      local a, b = byte(text, (i + k) % count + 1), byte(text, (j + k) % count + 1)
      if a ~= b then return a < b end
    end
    return true
  end
  local order = sorted(in_order, function(i) return i end, 0, count)
  local place, starts = 0, order
  while starts[1] ~= 0 do place, starts = place + 1, starts[2] end
  return map(function(i) return byte(text, (i + count - 1) % count + 1) end, order), place
end

local function restore(last, start, count)
  local bytes = fill(last, 0, count)
  local order = sorted(function(a, b) return a[1] <= b[1] end, function(i) return { get(bytes, i), i } end, 0, count)
  local next = fill(map(function(a) return a[2] end, order), 0, count)
  local i, done = get(next, start), nil
  for _ = 1, count do i, done = get(next, i), { get(bytes, i), done } end
  return reverse_onto(done, nil)
end

local alphabet = nil
for x = 127, 0, -1 do alphabet = { x, alphabet } end

local function without(x, xs)
  if xs[1] == x then return xs[2] end
  return { xs[1], without(x, xs[2]) }
end

local function to_ranks(recent, bytes)
  return map(function(x)
    local rank, xs = 0, recent
    while xs[1] ~= x do rank, xs = rank + 1, xs[2] end
    recent = { x, without(x, recent) }
    return rank
  end, bytes)
end

local function from_ranks(recent, ranks)
  return map(function(rank)
    local xs = recent
    for _ = 1, rank do xs = xs[2] end
    recent = { xs[1], without(xs[1], recent) }
    return xs[1]
  end, ranks)
end

local ZEROS, RANK = 0, 1

local function to_tokens(ranks)
  local tokens, zeros = {}, 0
  while ranks do
    if ranks[1] == 0 then
      zeros = zeros + 1
    else
      if zeros > 0 then tokens[#tokens + 1] = { ZEROS, zeros } end
      tokens[#tokens + 1], zeros = { RANK, ranks[1] }, 0
    end
    ranks = ranks[2]
  end
  if zeros > 0 then tokens[#tokens + 1] = { ZEROS, zeros } end
  return tokens
end

local function from_tokens(tokens)
  local ranks = nil
  for i = #tokens, 1, -1 do
    local token = tokens[i]
    if token[1] == RANK then
      ranks = { token[2], ranks }
    else
      for _ = 1, token[2] do ranks = { 0, ranks } end
    end
  end
  return ranks
end

local function compress(text)
  local bytes, partial = nil, 1
  local function put_bit(bit)
    partial = 2 * partial + bit
    if partial >= 256 then bytes, partial = { partial - 256, bytes }, 1 end
  end
  local function put_number(x)
    if x == 1 then return put_bit(1) end
    put_bit(0)
    put_number(floor(x / 2))
    put_bit(x % 2)
  end
  local last, start = transform(text)
  put_number(#text)
  put_number(start + 1)
  for _, token in ipairs(to_tokens(to_ranks(alphabet, last))) do
    put_bit(token[1])
    put_number(token[2])
  end
  while partial ~= 1 do put_bit(0) end
  return reverse_onto(bytes, nil)
end

local function expand(bytes)
  local weight = 128
  local function get_bit()
    local bit = floor(bytes[1] / weight) % 2
    if weight == 1 then bytes, weight = bytes[2], 128 else weight = weight / 2 end
    return bit
  end
  local function get_number()
    if get_bit() == 1 then return 1 end
    local high = get_number()
    return 2 * high + get_bit()
  end
  local count = get_number()
  local start, tokens, left = get_number() - 1, {}, count
  while left > 0 do
    local kind = get_bit()
    local x = get_number()
    tokens[#tokens + 1], left = { kind, x }, left - (kind == ZEROS and x or 1)
  end
  return restore(from_ranks(alphabet, from_tokens(tokens)), start, count)
end

local hash = 0
for number = 0, n - 1 do
  local text = log(700, 12345 + number * 7919)
  local packed = compress(text)
  local bytes = expand(packed)
  for i = 1, #text do
    assert(bytes[1] == byte(text, i), "the block changed")
    bytes = bytes[2]
  end
  while packed do hash, packed = (hash * 1009 + packed[1]) % 1000000007, packed[2] end
end
print(string.format("%d: Integer", hash))
