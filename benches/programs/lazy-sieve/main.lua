local n = 3800 -- size

-- A stream is {head, thunk of the tail}.
local function from(k)
  return { k, function() return from(k + 1) end }
end

local function filter(keep, stream)
  while not keep(stream[1]) do
    stream = stream[2]()
  end
  local rest = stream[2]
  return { stream[1], function() return filter(keep, rest()) end }
end

local function sieve(stream)
  local prime, rest = stream[1], stream[2]
  return { prime, function() return sieve(filter(function(k) return k % prime ~= 0 end, rest())) end }
end

local function gaps(previous, stream)
  local x, rest = stream[1], stream[2]
  return { x - previous, function() return gaps(x, rest()) end }
end

local function fold(f, acc, count, stream)
  for _ = 1, count do
    acc = f(acc, stream[1])
    stream = stream[2]()
  end
  return acc
end

local function mix(sum, gap) return (sum * 31 + gap) % 1000000007 end

print(string.format("%d: Number", fold(mix, 0, n, gaps(0, sieve(from(2))))))
