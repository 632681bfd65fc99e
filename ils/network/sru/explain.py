"""What the SRU server says of itself, in ZeeRex."""

from urllib.parse import urlsplit

from ils.network.markup import Xml, tag
from ils.network.served import Shape
from ils.network.sru.indexes import INDEXES
from ils.network.sru.query import CONTEXT_SETS
from schema.terms.catalogue import CatalogueFile

ZEEREX = "http://explain.z3950.org/dtd/2.0/"
USUAL_RECORDS, MOST_RECORDS = 10, 100
SCHEMAS = {
    Shape.MARC21: ("info:srw/schema/1/marcxml-v1.1", "MARC 21 in MARCXML"),
    Shape.DUBLIN_CORE: ("info:srw/schema/1/dc-v1.1", "Dublin Core"),
    Shape.AS_KEPT: ("info:srw/schema/9/marcxchange", "MARC 21 or UNIMARC, as catalogued, in MarcXchange"),
    Shape.UNIMARC: ("info:srw/schema/8/unimarcxml-v0.1", "UNIMARC in MarcXchange"),
}


def _index(name: str) -> Xml:
    context, _dot, own = name.partition(".")
    return tag("index", tag("title", own), tag("map", tag("name", own, set=context)))


def explanation(title: str, file: CatalogueFile, address: str, version: str) -> Xml:
    url = urlsplit(address)
    port = url.port or (443 if url.scheme == "https" else 80)
    server = (tag("host", url.hostname), tag("port", port), tag("database", url.path.lstrip("/")))
    sets = (tag("set", name=name, identifier=identifier) for name, identifier in CONTEXT_SETS.items())
    schemas = (
        tag("schema", tag("title", about), name=shape, identifier=uri) for shape, (uri, about) in SCHEMAS.items()
    )
    return tag(
        "explain",
        tag("serverInfo", *server, protocol="SRU", version=version, transport=url.scheme, method="GET POST"),
        tag("databaseInfo", tag("title", title)),
        tag("indexInfo", *sets, *map(_index, INDEXES[file])),
        tag("schemaInfo", *schemas),
        tag(
            "configInfo",
            tag("default", USUAL_RECORDS, type="numberOfRecords"),
            tag("default", Shape.MARC21, type="retrieveSchema"),
            tag("setting", MOST_RECORDS, type="maximumRecords"),
        ),
        xmlns=ZEEREX,
    )
