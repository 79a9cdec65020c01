local n = 9000 -- size

local floor, min, max = math.floor, math.min, math.max

local function mix(hash, x) return (hash * 1009 + x) % 1000000007 end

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

local function search(passes, low, high)
  while low < high do
    local middle = floor((low + high) / 2)
    if passes(middle) then high = middle else low = middle + 1 end
  end
  return low
end

local function merge(a, b, i, i_end, j, j_end)
  local count = i_end - i + j_end - j
  if count == 1 then
    local value = i < i_end and a(i) or b(j)
    return function() return value end
  end
  local middle = i + j + floor(count / 2)
  local split = search(function(s) return a(s) > b(middle - s - 1) end, max(i, middle - j_end), min(i_end, middle - j))
  local left, right = merge(a, b, i, split, j, middle - split), merge(a, b, split, i_end, middle - split, j_end)
  return function(k)
    if k < middle then return left(k) end
    return right(k)
  end
end

local function sort(count, element)
  local function range(low, high)
    if high - low == 1 then return build(low, high, element) end
    local middle = floor((low + high) / 2)
    return merge(range(low, middle), range(middle, high), 0, middle - low, 0, high - middle)
  end
  return range(0, count)
end

local width = 4

local function row(a, b, c, d)
  return function(column)
    if column < 2 then return column == 0 and a or b end
    return column == 2 and c or d
  end
end

local function beside(left, right)
  return function(column)
    if column < width then return left(column) end
    return right(column - width)
  end
end

local function scramble(x) return (x * x + 12345) % 1000003 end
local function noise(seed, i) return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i) end

local id = 0

local customer_count, region, age = floor(n / 10), 1, 2
local customers = tabulate(customer_count, function(i) return row(i, noise(1, i) % 12, 18 + noise(2, i) % 60, 0) end)

local product_count, category, price = 200, 1, 2
local products = tabulate(product_count, function(i) return row(i, noise(3, i) % 8, 5 + noise(4, i) % 300, 0) end)

local buyer, product, day = 1, 2, 3
local sales = tabulate(n, function(i)
  return row(i, noise(5, i) % customer_count, noise(6, i) % product_count, noise(7, i) % 360)
end)

local function scan(count, rows)
  return function(step, sofar)
    for i = 0, count - 1 do sofar = step(sofar, rows(i)) end
    return sofar
  end
end

local function where(test, query)
  return function(step, start)
    return query(function(sofar, r)
      if test(r) then return step(sofar, r) end
      return sofar
    end, start)
  end
end

local function look_up(column, rows, query)
  return function(step, start)
    return query(function(sofar, r) return step(sofar, beside(r, rows(r(column)))) end, start)
  end
end

local function join(matches, query)
  return function(step, start)
    return query(function(sofar, r)
      return matches(r)(function(inner, other) return step(inner, beside(r, other)) end, sofar)
    end, start)
  end
end

local function aggregate(combine, value, query)
  return query(function(sofar, r) return combine(sofar, value(r)) end, 0)
end

local function plus(a, b) return a + b end
local function count_of(query) return aggregate(plus, function() return 1 end, query) end
local function field(column) return function(r) return r(column) end end

local function index(count, rows, key)
  local entries = sort(count, function(i) return key(rows(i)) * count + i end)
  local function start(wanted) return search(function(i) return entries(i) >= wanted * count end, 0, count) end
  return function(low, high)
    return function(step, sofar)
      for i = start(low), start(high) - 1 do sofar = step(sofar, rows(entries(i) % count)) end
      return sofar
    end
  end
end

local function equal_to(ranges, key) return ranges(key, key + 1) end

local sales_by_buyer = index(n, sales, field(buyer))
local sales_by_day = index(n, sales, field(day))
local customers_by_region = index(customer_count, customers, field(region))

local function group_by(groups, members, summary)
  return tabulate(groups, function(key) return summary(members(key)) end)
end

local function digest(count, vector)
  local hash = 0
  for i = 0, count - 1 do hash = mix(hash, vector(i)) end
  return hash
end

local function top(wanted, count, vector)
  local ranked = sort(count, function(i) return vector(i) * count + i end)
  return digest(wanted, function(place) return ranked(count - 1 - place) % count end)
end

local function priced(query) return look_up(product, products, query) end
local function takings(query) return aggregate(plus, field(width + price), priced(query)) end
local function bought_by(customer) return equal_to(sales_by_buyer, customer) end
local function purchases(query) return join(function(customer) return bought_by(customer(id)) end, query) end

local hash = digest(12, group_by(12, function(month) return sales_by_day(30 * month, 30 * month + 30) end, takings))

hash = mix(hash, top(20, customer_count, group_by(customer_count, bought_by, takings)))

local function young(key) return where(function(r) return r(age) < 35 end, equal_to(customers_by_region, key)) end
hash = mix(hash, digest(12, group_by(12, function(key) return purchases(young(key)) end, count_of)))

local function in_category(key)
  return where(function(r) return r(width + category) == key end, priced(scan(n, sales)))
end
hash = mix(hash, digest(8, group_by(8, in_category, function(query)
  return aggregate(max, function(r) return r(width + price) * r(day) end, query)
end)))

local visits = join(function(sale) return bought_by(sale(buyer)) end, scan(n, sales))
hash = mix(hash, count_of(where(function(r)
  return r(width + day) > r(day) and r(width + day) <= r(day) + 7
end, visits)))

hash = mix(hash, top(10, 354, group_by(354, function(first) return sales_by_day(first, first + 7) end, takings)))

print(string.format("%d: Number", hash))
