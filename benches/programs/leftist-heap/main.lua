local n = 140000 -- size

-- A heap is {rank, key, left, right} or false.
local function make(key, a, b)
  local a_rank, b_rank = a and a[1] or 0, b and b[1] or 0
  if a_rank >= b_rank then return { b_rank + 1, key, a, b } end
  return { a_rank + 1, key, b, a }
end

local function merge(a, b)
  if not a then return b end
  if not b then return a end
  if a[2] <= b[2] then return make(a[2], a[3], merge(a[4], b)) end
  return make(b[2], b[3], merge(a, b[4]))
end

local function insert(key, heap) return merge({ 1, key, false, false }, heap) end

local function next(seed) return seed * 48271 % 2147483647 end

local function fill(count, seed, heap)
  for _ = 1, count do
    heap = insert(seed % 100000, heap)
    seed = next(seed)
  end
  return heap
end

local function simulate(steps, seed, heap)
  for _ = 1, steps do
    if not heap then break end
    heap = insert(heap[2] + seed % 100000, merge(heap[3], heap[4]))
    seed = next(seed)
  end
  return heap
end

local function drain(heap, sum)
  while heap do
    sum = (sum * 31 + heap[2]) % 1000000007
    heap = merge(heap[3], heap[4])
  end
  return sum
end

print(string.format("%d: Number", drain(simulate(n, 7, fill(10000, 42, false)), 0)))
