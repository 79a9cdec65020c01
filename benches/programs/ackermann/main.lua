local n = 24 -- size

local function ack(m, k)
  if m == 0 then return k + 1 end
  if k == 0 then return ack(m - 1, 1) end
  return ack(m - 1, ack(m, k - 1))
end

local sum = 0
for i = 1, n do
  sum = (sum * 31 + ack(3, 6 + i % 3)) % 1000000007
end
print(string.format("%d: Number", sum))
