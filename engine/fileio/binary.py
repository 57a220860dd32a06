"""Files that are not text, told by their first bytes, so that a refusal can name the format and a way out."""

import re

from ..errors import InputError

SOUGHT_IN = 2**16  # bytes; the names of a zip archive's first members lie within these

_TRACE = "trace from a sequencer; export its base calls as FASTA or FASTQ"
_PLAIN_TEXT = "save it as plain text"
_UNPACK = "unpack it, or use gzip"
_ZIP = rb"PK\x03\x04"
_KINDS = {
    rb"(?:.{128})?ABIF\x00": f"an ABI {_TRACE}",  # files from old Macs have 128 bytes in front
    rb"\.scf\x00": f"an SCF {_TRACE}",
    rb"\xaeZTR": f"a ZTR {_TRACE}",
    rb"\.sff\x00": "an SFF file of reads; convert it to FASTQ",
    rb"BAM\x01": "BAM, reads mapped to a reference; convert them with 'samtools fasta'",
    rb"CRAM[\x01-\x09]": "CRAM, reads mapped to a reference; convert them with 'samtools fasta'",
    rb"BCF[\x02\x04]": "BCF, a list of variants, not sequences; make sequences with 'bcftools consensus'",
    rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43": "a 2bit genome; convert it with twoBitToFa",
    rb"\x26\xfc\x8f\x88|\xeb\xf2\x89\x87": "a bigWig or bigBed track, not sequences",
    rb"\x89HDF\r\n": "HDF5, such as FAST5 or HAL; convert it to FASTQ or MAF",
    rb"\x8bPOD\r\n": "POD5, a sequencer's raw signal; call its bases first",
    rb"\x09\x00\x00\x00\x0eSnapGene": "a SnapGene file; export it as GenBank or FASTA",
    _ZIP + rb".*?word/": f"a Word document; {_PLAIN_TEXT}",
    _ZIP + rb".*?xl/": "an Excel workbook; copy its sequences into a FASTA file",
    _ZIP + rb".*?ppt/": "a PowerPoint presentation, not plain text",
    _ZIP + rb".*?opendocument": f"an OpenDocument file; {_PLAIN_TEXT}",
    _ZIP + rb".*?\.geneious": "a Geneious file; export it as FASTA or NEXUS",
    _ZIP: "a zip archive, or a program's project that is packed as one; unpack it, or export the alignment",
    rb"\xd0\xcf\x11\xe0": f"an Office document, such as Word's .doc or Excel's .xls; {_PLAIN_TEXT}",
    rb"\{\\rtf": f"rich text (RTF); {_PLAIN_TEXT}",
    rb"%PDF-": "a PDF document, not plain text",
    rb"%!PS-": "a PostScript document, not plain text",
    rb"\x89PNG": "a PNG image, not text",
    rb"\xff\xd8\xff": "a JPEG image, not text",
    rb"GIF8[79]a": "a GIF image, not text",
    rb"II\*\x00|MM\x00\*": "a TIFF image, not text",
    rb"SQLite format 3\x00": "an SQLite database; export the alignment from the program that made it",
    rb".{257}ustar(?:\x00|  \x00)": "a tar archive; unpack it",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive; unpack it",
    rb"BZh[1-9]1AY": f"compressed with bzip2; {_UNPACK}",
    rb"\xfd7zXZ": f"compressed with xz; {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with zstd; {_UNPACK}",
}


def refuse_binary(start: bytes | bytearray) -> None:
    """Raise an InputError that names the format, if a file that starts so is of a known one that is not text."""
    head = bytes(start[:SOUGHT_IN])
    for pattern, what in _KINDS.items():
        if re.match(pattern, head, re.DOTALL):
            raise InputError(f"this is {what}")
