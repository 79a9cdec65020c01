local n = 2300 -- size

local floor = math.floor

local function gcd(a, b)
  while b ~= 0 do
    a, b = b, a % b
  end
  return a
end

local function count(holds, low, high)
  local total = 0
  for k = low, high do
    if holds(k) then total = total + 1 end
  end
  return total
end

local function by_counting(m)
  return count(function(k) return gcd(m, k) == 1 end, 1, m)
end

local function smallest_factor(m, d)
  while d * d <= m do
    if m % d == 0 then return d end
    d = d + 1
  end
  return m
end

local function by_factoring(m)
  if m == 1 then return 1 end
  local p = smallest_factor(m, 2)
  local rest = floor(m / p)
  return by_factoring(rest) * (rest % p == 0 and p or p - 1)
end

local sum = 0
for i = 1, n do
  sum = (sum * 31 + by_counting(i) + by_factoring(i * 100003 + 1)) % 1000000007
end
print(string.format("%d: Number", sum))
