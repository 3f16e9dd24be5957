"""The page and the files of each exhibit."""

from analysis.model.csv_export import csv_bytes
from analysis.report.exhibits import Front, Section, Table, exhibits_of, full_caption
from analysis.report.renderers.images import images
from analysis.report.renderers.latex import latex_document, latex_figure, latex_table
from analysis.report.renderers.markdown import markdown_table
from analysis.report.renderers.page import html_page


def report_files(front: Front, sections: list[Section]) -> dict[str, bytes]:
    """The contents of the page and of each exhibit's files, by their paths in the report's folder."""
    exhibits, files, texts, drawings = exhibits_of(sections), {}, {}, {}
    for item in exhibits:
        bare = f"manuscript/{item.name}"
        if isinstance(item, Table):
            files[f"{bare if item.manuscript_only else item.name}.csv"] = csv_bytes(item.data)
            texts[f"{bare}.tex"] = latex = latex_table(item)
            if not item.manuscript_only:
                texts |= {f"{item.name}.tex": latex, f"{item.name}.md": markdown_table(item)}
        else:
            whole, cut = images(item, front.fonts)
            drawings[item.name] = whole["svg"]
            texts[f"{bare}.tex"] = latex_figure(item)
            files |= {f"{bare}.{kind}": image for kind, image in cut.items()}
            if not item.manuscript_only:
                files |= {f"{item.name}.{kind}": image for kind, image in whole.items()}
    if tables := [item for item in exhibits if isinstance(item, Table) and not item.manuscript_only]:
        texts["tables.tex"] = latex_document(tables)
    if exhibits:
        texts["manuscript/all.tex"] = latex_document(exhibits)
        texts["manuscript/captions.txt"] = "".join(
            f"{item.name}: {full_caption(item)}\n\n" for item in exhibits
        )
    texts["index.html"] = html_page(front, sections, drawings)
    return files | {name: text.encode(errors="replace") for name, text in texts.items()}
