local n = 20 -- size

local floor, abs, min, max = math.floor, math.abs, math.min, math.max

local function sum(count, term)
  local total = 0
  for i = 0, count - 1 do total = total + term(i) end
  return total
end

local function build(low, high, element)
  if high - low == 1 then
    local value = element(low)
    return function() return value end
  end
  local middle = floor((low + high) / 2)
  local left, right = build(low, middle, element), build(middle, high, element)
  return function(i)
    if i < middle then return left(i) end
    return right(i)
  end
end

local function tabulate(count, element) return build(0, count, element) end

local function scramble(x) return (x * x + 12345) % 1000003 end
local function noise(seed, i) return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i) end

local function parity(x) return x == 0 and 0 or (x + parity(floor(x / 2))) % 2 end

local function both(a, b)
  if a == 0 or b == 0 then return 0 end
  return a % 2 * (b % 2) + 2 * both(floor(a / 2), floor(b / 2))
end

local function differ(a, b)
  if a == 0 then return b elseif b == 0 then return a end
  return (a + b) % 2 + 2 * differ(floor(a / 2), floor(b / 2))
end

local function bit_of(x, i)
  for _ = 1, i do x = floor(x / 2) end
  return x % 2
end

local payload_bits, check_bits, memory, states = 107, 16, 5, 32
local frame_bits = payload_bits + check_bits + memory
local coded_bits = 2 * frame_bits

local function checksum(bits)
  local register = 65535
  for i = 0, payload_bits - 1 do
    local shifted = register % 32768 * 2
    register = floor(register / 32768) == bits(i) and shifted or differ(shifted, 4129)
  end
  return register
end

local function frame(payload)
  local check = checksum(payload)
  return tabulate(frame_bits, function(i)
    if i < payload_bits then return payload(i) end
    return i < payload_bits + check_bits and bit_of(check, i - payload_bits) or 0
  end)
end

local function is_intact(bits)
  local check = checksum(bits)
  return sum(check_bits, function(i) return abs(bits(payload_bits + i) - bit_of(check, i)) end) == 0
end

local symbol_of = tabulate(2 * states, function(window)
  return 2 * parity(both(window, 53)) + parity(both(window, 47))
end)

local function encode(bits)
  local symbols = tabulate(frame_bits, function(t)
    local window = 0
    for i = t - memory, t do window = 2 * window + (i < 0 and 0 or bits(i)) end
    return symbol_of(window)
  end)
  return tabulate(coded_bits, function(i) return bit_of(symbols(floor(i / 2)), 1 - i % 2) end)
end

local side = 16
local function interleave(bits)
  return tabulate(coded_bits, function(i) return bits(i % side * side + floor(i / side)) end)
end

local levels = 15
local function transmit(strength, seed, bits)
  local burst = noise(seed, 9999) % coded_bits
  return tabulate(coded_bits, function(i)
    local hiss = -2 * strength
    for k = 0, 3 do hiss = hiss + noise(seed, 4 * i + k) % (strength + 1) end
    if i >= burst and i < burst + 10 then return 7 + i % 2 end
    return max(0, min(levels, 3 + 9 * bits(i) + hiss))
  end)
end

local unreachable = 100000

local function costs_at(received, t)
  local first, second = received(2 * t), received(2 * t + 1)
  return tabulate(4, function(symbol)
    return abs(first - floor(symbol / 2) * levels) + abs(second - symbol % 2 * levels)
  end)
end

local function decode(received)
  local function forward(t, metrics, trace)
    if t == frame_bits then return trace(0, function() return 0 end) end
    local costs = costs_at(received, t)
    local function through(window) return metrics(floor(window / 2)) + costs(symbol_of(window)) end
    local next = tabulate(states, function(state) return min(through(state), through(state + states)) end)
    return forward(t + 1, next, function(state, later)
      local window = through(state) <= through(state + states) and state or state + states
      return trace(floor(window / 2), function(i)
        if i == t then return state % 2 end
        return later(i)
      end)
    end)
  end
  return forward(0, function(state) return state == 0 and 0 or unreachable end,
    function(_, bits) return tabulate(frame_bits, bits) end)
end

local raw_errors, bit_errors, resent, lost, fields = 0, 1, 2, 3, 4

local function count(field, amount, tally)
  return tabulate(fields, function(f) return tally(f) + (f == field and amount or 0) end)
end

local function distance(length, a, b) return sum(length, function(i) return abs(a(i) - b(i)) end) end

local function deliver(strength, seed, tally)
  local payload = tabulate(payload_bits, function(i) return floor(noise(seed + 500000, i) / 8) % 2 end)
  local sent = interleave(encode(frame(payload)))
  for number = 0, 2 do
    local received = transmit(strength, 3 * seed + number, sent)
    local decoded = decode(interleave(received))
    local raw = distance(coded_bits, sent, function(i) return floor(received(i) / 8) end)
    tally = count(bit_errors, distance(payload_bits, payload, decoded), count(raw_errors, raw, tally))
    if is_intact(decoded) then break end
    tally = count(number == 2 and lost or resent, 1, tally)
  end
  return tally
end

local hash = 0
for strength = 3, 7 do
  local tally = function() return 0 end
  for i = 0, n - 1 do tally = deliver(strength, strength * 1000 + i, tally) end
  for field = 0, fields - 1 do hash = (hash * 1009 + tally(field)) % 1000000007 end
end
print(string.format("%d: Number", hash))
