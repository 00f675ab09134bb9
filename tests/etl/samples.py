"""Small invented files in each format."""

import io
import pickle
import zipfile

import h5py
import numpy as np
import odf.opendocument
import odf.table
import odf.text
import openpyxl
import xlwt

KANZELHOEHE = """Ymd; hh:mm;  g_n; s_n; g_s; s_s;   a;  R ; qu ; R_n ; R_s ; Rr ; obs;
2001-03-04; 09:00;    1;   3;   2;  12;   1;  45; 1.5;   13;   32;  45;  27;
2001-03-05; 10:10;    0;   0;   0;   0;   0;   0; 4.0;    0;    0;   0;   4;
"""
AAVSO = 'JD,YEAR,MONTH,DAY,OBS,SEE,g,s,W\n2451973," 2001",03,4,QQA,E,3,15,45\n2451974," 2001",03,5,QQB,P,0,0,0\n'
GROUP_ARCHIVE = "161012170000000000!\r\n1610121800001001002\r\n1610121900000001000\r\n1610121900002001000\r\n"
GROUP_OBSERVERS = 'STATION,INITIAL,FINAL,TOT.OBS,OBSERVER\n1,1610,1611,1,"FIRST, A., TOWN"\n'
SILSO = "2001;03;04;2001.171; 100;  9.5;  12;1\n2001;03;05;2001.174;  -1; -1.0;   0;1\n2001;03;06;2001.177;   0;  0.0;   9;0\n"


def usaf_row(spots=3, place="N10E10", day="010304", time="0130", quality="3", station="LEAR"):
    return (
        f"11{day} {time} {place} B            9001 DAO {spots:>2}  5  40 0103 5.6 0103 5.6 305 {quality}{station}\r\n"
    )


def slunce(drawings):
    """March 2001; `drawings` maps a day to its cells from U to r."""
    facts = {3: "3", 4: "2001", 5: "R", 6: "63", 7: "840", 8: "20", 9: "Projekce", 10: "Dvořák Jiří", 11: "Vaněk"}
    lines = ["Den;U;T;Č.Poz.;Q;Obr.;g;f;r" + ";" * 11, "0;9;9;9;9;9;9;9;9" + ";" * 11]
    lines += [f"{day};{drawings.get(day, ';' * 7)}{';' * 11}{facts.get(day, '')}" for day in range(1, 32)]
    return "\r\n".join(lines).encode("windows-1250")


def hdf(text_block=None):
    names = np.array([["Dvořák", "R 63"], ["Vaněk", "R 63"]], dtype=object)
    blocks = {
        ("Datum",): np.array([["2001-03-04"], ["2001-03-05"]], "datetime64[ns]").astype("int64"),
        ("UT", "Q", "g", "f"): np.array([[10.5, 3, 3, 15], [np.nan, 0, 0, 0]]),
    }
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        frame = file.create_group("db")
        frame.attrs["nblocks"] = 3
        for block, titles in enumerate([*blocks, ("Pozorovatel", "Pristroj")]):
            frame[f"block{block}_items"] = np.array(titles, "S")
            if titles in blocks:
                frame[f"block{block}_values"] = blocks[titles]
        frame["block0_values"].attrs["value_type"] = np.bytes_("datetime64")
        pickled = frame.create_dataset("block2_values", (1,), h5py.vlen_dtype("uint8"))
        pickled[0] = np.frombuffer(text_block or pickle.dumps(names, 4), "uint8")
    return buffer.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def xlsx(*sheets, epoch=None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    for rows in sheets:
        sheet = book.create_sheet(f"Page {len(book.worksheets)}")
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Page")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            shown_as = "hh:mm" if hasattr(cell, "hour") else "dd/mm/yyyy" if hasattr(cell, "year") else "general"
            sheet.write(line, column, cell, xlwt.easyxf(num_format_str=shown_as))
    book.save(buffer)
    return buffer.getvalue()


def ods(rows):
    def typed(cell):
        if hasattr(cell, "hour"):
            return {"valuetype": "time", "timevalue": cell.strftime("PT%HH%MM%SS")}
        if hasattr(cell, "year"):
            return {"valuetype": "date", "datevalue": cell.isoformat()}
        return {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}

    book, buffer = odf.opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    book.spreadsheet.addElement(sheet := odf.table.Table(name="Page"))
    for row in rows:
        sheet.addElement(line := odf.table.TableRow())
        for cell in row:
            line.addElement(box := odf.table.TableCell(**typed(cell)))
            box.addElement(odf.text.P(text=str(cell)))
    book.write(buffer)
    return buffer.getvalue()
