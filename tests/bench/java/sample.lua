-- A priority queue and a search for shortest paths. The benchmark repeats this file.
local Queue = {}
Queue.__index = Queue

--- Makes an empty queue, whose least item comes out first.
---@param is_less fun(a: any, b: any): boolean
function Queue.new(is_less)
  return setmetatable({ items = {}, is_less = is_less or function(a, b) return a < b end }, Queue)
end

function Queue:push(item)
  local items, at = self.items, #self.items + 1
  items[at] = item
  while at > 1 and self.is_less(items[at], items[at // 2]) do
    items[at], items[at // 2] = items[at // 2], items[at]
    at = at // 2
  end
end

function Queue:pop()
  local items, at = self.items, 1
  local least = items[1]
  items[1] = items[#items]
  table.remove(items)
  repeat
    local parent = at
    for child = 2 * parent, math.min(2 * parent + 1, #items) do
      if self.is_less(items[child], items[at]) then at = child end
    end
    items[parent], items[at] = items[at], items[parent]
  until at == parent
  return least
end

--[[ Dijkstra's algorithm. The roads are a table of tables,
     by the names of the towns at their two ends. ]]
local function distances(roads, start)
  local known, queue = {}, Queue.new(function(a, b) return a.length < b.length end)
  queue:push({ town = start, length = 0.0 })
  while #queue.items > 0 do
    local route = queue:pop()
    if type(route.town) ~= "string" then
      error(("a town must be a string, and not a %s"):format(type(route.town)), 2)
    elseif not known[route.town] then
      known[route.town] = route.length
      for town, length in pairs(roads[route.town] or {}) do
        queue:push({ town = town, length = route.length + length })
      end
    end
  end
  return known
end

local roads <const> = { north = { east = 1.5e1, ["far west"] = 0x20 }, east = { ["far west"] = 2 ^ 3 } }
for town, length in pairs(distances(roads, 'north')) do
  io.stdout:write(town .. "\t" .. string.format("%.1f", length), "\n")
end
