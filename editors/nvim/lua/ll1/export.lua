-- The commands that make a new, unsaved file beside the grammar: a parser, or a worked solution.
local buffers = require("ll1.buffers")
local request = require("ll1.request")

local M = {}

M.LANGUAGES = { "c", "java", "python", "rust" }
M.FORMATS = { "markdown", "html", "latex" }

---@type table<string, string>
local EXTENSIONS = { markdown = "md", html = "html", latex = "tex" }

---@param path string
---@param text string
local function open(path, text)
  local buffer = buffers.create(vim.fn.fnamemodify(path, ":r"), vim.fn.fnamemodify(path, ":e"))
  buffers.show(buffer, text)
  vim.bo[buffer].filetype = vim.filetype.match({ buf = buffer }) or ""
end

---@param grammar integer
---@param language string
function M.parser(grammar, language)
  local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(grammar))
  request(grammar, "ll1/generate", { language = language }, function(generated)
    open(vim.fs.joinpath(folder, generated.fileName), generated.content)
    for _, note in ipairs(generated.notes) do
      vim.notify("ll1: " .. note, vim.log.levels.WARN)
    end
  end)
end

---@param grammar integer
---@param arguments string a format, and then perhaps an input to parse
function M.solution(grammar, arguments)
  local format, input = arguments:match("^(%S*)%s*(.*)$")
  format = format ~= "" and format or "markdown"
  if not EXTENSIONS[format] then
    vim.notify("ll1: the format comes first, and is one of " .. table.concat(M.FORMATS, ", "), vim.log.levels.ERROR)
    return
  end
  local stem = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(grammar), ":r")
  local params = { view = "solution", format = format, input = input ~= "" and input or nil }
  request(grammar, "ll1/render", params, function(rendered)
    open(("%s-solution.%s"):format(stem, EXTENSIONS[format]), rendered.content)
  end)
end

return M
