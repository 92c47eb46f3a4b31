"""The plain way to make PDFs. Usage: python serial_pdfs.py FOLDER"""

import sys
from pathlib import Path

from weasyprint import HTML

for page in sorted(Path(sys.argv[1]).glob("*.html")):
    HTML(page).write_pdf(page.with_suffix(".pdf"))
