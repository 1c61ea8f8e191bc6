#include "host/report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "host/base/core/words.hpp"
#include "host/base/results/changes.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

// A large year-loss table is one line of megabytes, which nobody reads.
std::string without_packed_tables(const std::string& study) {
  std::string shown;
  for (const std::string& line : split(study, '\n')) {
    const bool packed = line.starts_with("loss_costs = \"") || line.starts_with("weights = \"");
    shown += packed ? "# " + line.substr(0, line.find(' ')) + " is too long to show; the result file holds it" : line;
    shown += '\n';
  }
  shown.pop_back();
  return shown;
}

constexpr const char* style_sheet = R"(
:root{color-scheme:light}
body{font:15px/1.5 system-ui,"Segoe UI",Helvetica,Arial,sans-serif;color:#1f2933;background:#fff;max-width:980px;
margin:0 auto;padding:28px 20px 60px;overflow-wrap:break-word}
h1{font-size:28px;line-height:1.2;margin:0 0 4px}
h2{font-size:20px;margin:36px 0 8px;padding-top:12px;border-top:1px solid #d3d9df}
h3{font-size:16px;margin:22px 0 6px}
h2,h3,caption{break-after:avoid}
header p,nav,figure p{color:#52606d}
header p{margin:0}
nav{font-size:13px;margin:10px 0 18px}
nav a{color:#0b5c8f;margin-right:14px;text-decoration:none;display:inline-block}
.lead{font-size:18px;border-left:4px solid #0072b2;padding-left:14px}
.alert{background:#fdf3e1;border-left:4px solid #e69f00;padding:6px 14px}
.keys{display:flex;flex-wrap:wrap;gap:10px;margin:16px 0;break-inside:avoid}
.keys div{flex:1 1 140px;background:#f2f5f8;padding:8px 14px}
dt{font-size:13px;color:#52606d}
dd{font-size:21px;font-weight:600;margin:0}
.scroll{overflow-x:auto;margin:14px 0}
table{border-collapse:collapse;font-size:13.5px;font-variant-numeric:tabular-nums;min-width:50%}
caption{text-align:left;color:#52606d;padding-bottom:4px}
th,td{padding:4px 9px;text-align:left;border-bottom:1px solid #e4e8ec}
th{vertical-align:bottom;border-bottom:1.5px solid #52606d;line-height:1.25}
.n{text-align:right}
td.n{white-space:nowrap}
tr,figure{break-inside:avoid}
.figures{display:flex;flex-wrap:wrap;gap:18px 2%;margin:16px 0}
figure{margin:0;width:49%}
.summary{display:flex;flex-wrap:wrap;gap:0 2%;align-items:flex-start}
.summary ul{flex:1 1 300px;margin:0;padding-left:18px;font-size:14px}
.summary li{margin-bottom:5px}
figure.wide{width:100%}
figcaption{font-weight:600;font-size:14px}
figure p{font-size:13px;margin:2px 0 0}
figure>svg{display:block;width:100%}
text{font-size:12px;fill:#323f4b}
.small{font-size:10.5px}
.light{fill:#fff}
.halo{paint-order:stroke;stroke:#fff;stroke-width:4px}
.grid{stroke:#e6eaee}
.axis{stroke:#7b8794}
.edge{stroke:#52606d;stroke-width:1.4;fill:none}
.rule{stroke:#52606d;stroke-dasharray:3 3;fill:none}
.whisker{stroke:#111;stroke-width:1.4}
pre{background:#f2f5f8;padding:10px 14px;font-size:12.5px;white-space:pre-wrap;overflow-wrap:anywhere}
@media screen and (max-width:720px){figure{width:100%}}
@page{margin:15mm}
@media print{.summary ul{font-size:11px}details:not([open]){display:none}body{font-size:12px;padding:0;print-color-adjust:exact;-webkit-print-color-adjust:exact}
nav{display:none}table{font-size:10px}th,td{padding:2px 5px}.scroll{overflow:visible}.lead{font-size:14px}
td.n{white-space:normal}figcaption,figure p,pre{font-size:10.5px}}
)";

std::string element(const char* name, const std::string& text, const char* attributes = "") {
  return fmt::format("<{0}{1}>{2}</{0}>\n", name, attributes, escape(text));
}

std::vector<std::string> notes_of(const Result& result, bool warnings) {
  std::vector<std::string> texts;
  for (const Note& note : stored_notes(result))
    if (note.warning == warnings) texts.push_back(note.text);
  return texts;
}

std::string attribute_text(const Attribute& value) {
  if (const auto* number = std::get_if<double>(&value)) return format_value(*number, Unit::number);
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

}  // namespace

void Page::add(const std::string& markup) {
  if (std::exchange(in_figures_, false)) body_ += "</div>\n";
  body_ += markup;
}

void Page::title(const std::string& text, const std::string& subtitle) {
  title_ = text;
  subtitle_ = subtitle;
}

void Page::heading(const std::string& text) {
  headings_.push_back(text);
  add(fmt::format("<h2 id=\"section-{}\">{}</h2>\n", headings_.size(), escape(text)));
}

void Page::subheading(const std::string& text) { add(element("h3", text)); }
void Page::lead(const std::string& text) { add(element("p", text, " class=\"lead\"")); }
void Page::paragraph(const std::string& text) { add(element("p", text)); }
void Page::code(const std::string& text) { add(element("pre", text)); }

void Page::list(const std::vector<std::string>& items) {
  std::string markup;
  for (const std::string& item : items) markup += element("li", item);
  if (!items.empty()) add("<ul>" + markup + "</ul>\n");
}

void Page::key_figures(const std::vector<std::pair<std::string, std::string>>& figures) {
  std::string markup;
  for (const auto& [label, value] : figures) markup += "<div>" + element("dt", label) + element("dd", value) + "</div>";
  add("<dl class=\"keys\">" + markup + "</dl>\n");
}

void Page::table(const Rows& rows, std::size_t text_columns, const std::string& caption) {
  if (rows.empty()) return;
  std::string markup = caption.empty() ? "" : element("caption", caption);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    markup += row == 0 ? "<thead><tr>" : "<tr>";
    for (std::size_t column = 0; column < rows[row].size(); ++column)
      markup += element(row == 0 ? "th" : "td", rows[row][column], column < text_columns ? "" : " class=\"n\"");
    markup += row == 0 ? "</tr></thead><tbody>" : "</tr>";
  }
  add("<div class=\"scroll\"><table>" + markup + "</tbody></table></div>\n");
}

void Page::figure(const Figure& drawing, const std::string& caption) {
  if (!std::exchange(in_figures_, true)) body_ += "<div class=\"figures\">\n";
  body_ += fmt::format("<figure{}>{}{}{}</figure>\n", drawing.wide ? " class=\"wide\"" : "",
                       element("figcaption", drawing.title), drawing.svg, caption.empty() ? "" : element("p", caption));
}

void Page::summary(const std::vector<std::string>& items, const Figure& drawing, const std::string& caption) {
  add("<div class=\"summary\">");
  list(items);
  add(fmt::format("<figure>{}{}{}</figure></div>\n", element("figcaption", drawing.title), drawing.svg,
                  element("p", caption)));
}

void Page::details(const std::string& label, const Rows& rows) {
  add("<details>" + element("summary", label));
  table(rows);
  add("</details>\n");
}

void Page::begin_appendix() {
  add("");
  appendix_start_ = body_.size();
  headings_before_appendix_ = headings_.size();
}

void Page::assumption(const std::string& text) {
  if (std::ranges::count(assumptions_, text) == 0) assumptions_.push_back(text);
}

void Page::add_cautions(const Result& result) {
  for (const auto& [name, items] : {std::pair{"Warnings", notes_of(result, true)}, {"Assumptions", assumptions_}}) {
    if (!items.empty()) heading(name);
    list(items);
  }
}

void Page::add_record(const Result& result) {
  const std::vector<std::string> notes = notes_of(result, false);
  if (!notes.empty()) heading("Notes on the run");
  list(notes);
  heading("How to reproduce this");
  if (result.has("command")) code(result.text("command"));
  Rows rows{{"Record", "Value"}};
  for (const char* name : {"granary_version", "commit", "seed", "device", "hardware", "seconds", "digest"})
    if (result.has(name)) rows.push_back({name, attribute_text(result.attribute(name))});
  table(rows, 2);
  if (result.has("study"))
    add("<details>" + element("summary", "The study, with every default written out") +
        element("pre", without_packed_tables(result.text("study"))) + "</details>\n");
}

std::string Page::html(const Result& result) const {
  Page whole = *this;
  whole.add("");
  // The cautions go before the appendix, although their headings are numbered after its own. `order` lists the headings
  // as they stand on the page.
  const std::size_t start = std::min(appendix_start_, whole.body_.size());
  const std::string appendix = whole.body_.substr(start);
  whole.body_.erase(start);
  whole.add_cautions(result);
  std::vector<std::size_t> order(whole.headings_.size());
  std::iota(order.begin(), order.end(), 0);
  std::rotate(order.begin() + std::min(headings_before_appendix_, headings_.size()), order.begin() + headings_.size(),
              order.end());
  whole.add(appendix);
  whole.add_record(result);
  while (order.size() < whole.headings_.size()) order.push_back(order.size());
  const std::size_t warnings = notes_of(result, true).size();
  std::string top = "<nav>";
  for (const std::size_t i : order)
    top += fmt::format("<a href=\"#section-{}\">{}</a> ", i + 1, escape(whole.headings_[i]));
  top += "</nav>\n";
  if (const std::string notice = change_notice(result); !notice.empty())
    top += element("p", "This result " + notice + ".", " class=\"alert\"");
  if (warnings > 0)
    top += fmt::format("<p class=\"alert\">Read these figures with the <a href=\"#section-{}\">{}</a> below.</p>\n",
                       headings_.size() + 1, warnings == 1 ? "warning" : fmt::format("{} warnings", warnings));
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
      "{}<style>{}</style></head>\n<body><header>{}{}</header>\n{}<main>\n{}</main></body></html>\n",
      element("title", title_), style_sheet, element("h1", title_), element("p", subtitle_), top, whole.body_);
}

}  // namespace granary::report
