-- The split that shows a sample's tree, one node a line. It follows the edits and the cursor.
local request = require("ll1.request")

local M = {}

---A deeper node is indented no further, so that a long chain does not make the text quadratic.
local MAX_INDENT = 60

---@class ll1.Node
---@field depth integer
---@field label string
---@field range lsp.Range

---In preorder, the last node that starts at or before the cursor is the token there.
---@param nodes ll1.Node[]
---@param sample integer
---@return integer
local function node_at_cursor(nodes, sample)
  local client = require("ll1.samples").client_of(sample)
  local encoding = (client and client.offset_encoding or "utf-16") --[[@as "utf-8"|"utf-16"|"utf-32"]]
  local cursor = vim.lsp.util.make_position_params(0, encoding).position
  local found = 1
  for index, node in ipairs(nodes) do
    local start = node.range.start
    if start.line < cursor.line or (start.line == cursor.line and start.character <= cursor.character) then
      found = index
    end
  end
  return found
end

---@param sample integer
function M.open(sample)
  local splits = require("ll1.splits")
  local split = splits.buffer_of("tree")
  ---@type ll1.Node[]
  local nodes = {}
  local function follow_cursor()
    local window = vim.fn.bufwinid(split)
    if window ~= -1 and vim.api.nvim_get_current_buf() == sample then
      vim.wo[window].cursorline = true
      vim.api.nvim_win_set_cursor(window, { node_at_cursor(nodes, sample), 0 })
    end
  end
  local function refresh()
    request(sample, "ll1/sampleTree", {}, function(result)
      if vim.api.nvim_buf_is_valid(split) then
        nodes = result
        local lines = vim.tbl_map(function(node)
          return ("  "):rep(math.min(node.depth, MAX_INDENT)) .. node.label
        end, nodes)
        splits.fill(split, table.concat(lines, "\n"))
        splits.reveal(split)
        follow_cursor()
      end
    end)
  end
  -- The sample's diagnostics are published after each edit of it, or of its grammar.
  vim.api.nvim_create_autocmd({ "CursorMoved", "DiagnosticChanged" }, {
    group = vim.api.nvim_create_augroup("ll1.tree", { clear = true }),
    buffer = sample,
    callback = function(event)
      if not vim.api.nvim_buf_is_valid(split) then
        return true
      elseif event.event == "CursorMoved" then
        follow_cursor()
      else
        refresh()
      end
    end,
  })
  refresh()
end

return M
