"""The words that exports use, in English, Dutch, German and Spanish. Earlier words rank higher."""

import re
import unicodedata


def plain(text: str) -> str:
    """Text without case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def _words(text: str) -> tuple[str, ...]:
    return tuple(plain(word) for word in text.split())


def _coded(text: str) -> tuple[str, ...]:
    """Each word as an identifier (OrderNo, Auftragsnummer, Código de artículo), then bare."""
    ends = _words("code id no nr number num nummer snummer snr ref reference")
    starts = _words("codigo codigode cod numero numerode num no node n id")
    return tuple(
        name
        for word in _words(text)
        for name in (*(word + end for end in ends), *(start + word for start in starts), word)
    )


def _per_pallet(text: str) -> tuple[str, ...]:
    joins = ("per", "pro", "je", "por", "")
    pallets = ("pallet", "palette", "palet", "pal", "plt")
    return tuple(unit + join + end for unit in _words(text) for join in joins for end in pallets)


_PIECES = "pieces piece pcs pc pce ea each eaches stuks stuk st stk stück stueck piezas pieza pzs"
_UNITS = "units unit eenheden einheiten unidades unidad uds ud"
_CASES = "cases case cs cartons carton ctn boxes box colli dozen doos kartons karton cajas caja"
_QUANTITY = """quantity qty shippedquantity quantityshipped shippedqty qtyshipped pickedqty
    qtypicked orderquantity quantityordered orderqty orderedqty qtyordered receivedqty qtyreceived
    aantal hoeveelheid menge liefermenge anzahl cantidad cant"""
_STOCK = """inventory averageinventory avginventory averagestock avgstock stock onhand stockonhand
    qtyonhand onhandqty stockqty gemiddeldevoorraad voorraad durchschnittsbestand bestand
    lagerbestand inventario existencias stockmedio"""
_COUNTED = """pallets paletten palets cases cartons boxes colli dozen kartons cajas pieces pcs
    eaches stuks stück stueck stk stückzahl piezas units eenheden einheiten unidades uds"""

UNITS = {
    "pallets": _words("pallets pallet pal plt paletten palette palets palet"),
    "cases": _words(_CASES),
    "pieces": _words(f"{_PIECES} {_UNITS} stückzahl"),
}

TABLES = {
    "orders": _words(
        """orders order orderlines picklines picks shipments bestellingen orderregels aufträge
        auftraege bestellungen pedidos"""
    ),
    "products": _words(
        """products product items skus articles producten artikelen artikel produkte productos
        artículos"""
    ),
    "zones": _words("zones zonen zonas"),
    "doors": _words("doors docks deuren tore türen puertas muelles"),
    "distances": _words("distances afstanden entfernungen distanzen distancias"),
    "receipts": _words("receipts ontvangsten wareneingänge wareneingang recepciones entradas"),
    "placements": _words("placements"),
    "stock": _words("stock inventory snapshots voorraad bestand bestände existencias inventario"),
    "floor": _words("floor floorplan plattegrond grundriss hallenplan plano"),
}

HEADERS = {
    "order": _coded(
        """order salesorder auftrag bestelling bestellung bestell pedido orden shipment delivery
        lieferung invoice factuur rechnung factura"""
    ),
    "product": (
        *_coded("product sku artikel article artículo material produkt producto"),
        *_words("stockcode artnr"),
        *_coded("item part"),  # late: an item can also be a line's number
        "referencia",
    ),
    "quantity": _words(f"{_COUNTED} {_QUANTITY}"),
    "on_hand": _words(f"{_STOCK} {_COUNTED} {_QUANTITY}"),
    "inventory": _words(_STOCK),
    "uom": _words("uom unit unitofmeasure eenheid einheit mengeneinheit me unidad unidaddemedida"),
    "date": _words(
        """date shipdate shippingdate shippeddate pickdate deliverydate orderdate invoicedate
        receiptdate stockdate snapshotdate datum verzenddatum leverdatum orderdatum versanddatum
        lieferdatum auftragsdatum bestelldatum besteldatum stichtag fecha fechadeenvío fechapedido
        fechadepedido timestamp datetime day"""
    ),
    "status": _words("status orderstatus linestatus estado"),
    "cancelled": _words("cancelled canceled geannuleerd storniert storno cancelado anulado"),
    "door": _coded("door dock gate deur dok poort tor tür rampe puerta muelle"),
    "zone": _coded("zone zona lagerzone area gebied bereich lagerbereich"),
    "current_zone": _words("currentzone huidigezone aktuellezone zonaactual zone zona lagerzone"),
    "allowed_zones": _words("allowedzones toegestanezones erlaubtezonen zonaspermitidas"),
    "opening_stock": _words(
        "openingstock openinginventory beginvoorraad anfangsbestand stockinicial inventarioinicial"
    ),
    "pallets_per_location": _words(
        """palletsperlocation palletsperlocatie palettenproplatz palettenprostellplatz
        paletsporubicación stackheight stapelhoogte stapelfaktor"""
    ),
    "units_per_pallet": (*_per_pallet(f"{_UNITS} qty quantity aantal menge cantidad"), "upp"),
    "pieces_per_pallet": _per_pallet(_PIECES),
    "cases_per_pallet": _per_pallet(_CASES),
    "capacity": _words(
        "capacity locations capaciteit locaties kapazität kapazitaet stellplätze capacidad"
    ),
    "kind": _words("kind type direction soort richting art typ richtung tipo"),
    "distance": _words("distance afstand entfernung distanz distancia"),
    "locations": _words("locations locaties stellplätze ubicaciones"),
    "extra_distance": _words("extradistance"),
    "x": ("x",),
    "y": ("y",),
    "width": _words("width breedte breite ancho"),
    "depth": _words("depth diepte tiefe fondo profundidad"),
}

KINDS = {
    "inbound": _words(
        "inbound in receiving inkomend ingang ontvangst eingang wareneingang entrada recepción"
    ),
    "outbound": _words(
        "outbound out shipping uitgaand uitgang expeditie ausgang warenausgang salida expedición"
    ),
}

CANCELLED = _words(
    """cancelled canceled void voided return returned geannuleerd retour storniert storno retoure
    cancelado cancelada anulado anulada devolución devuelto"""
)
YES = _words("true yes y x 1 ja j waar wahr sí verdadero")

TOTAL = re.compile(
    r"((grand |sub-? ?|eind)?(totals?|totaal|totales)( general)?|sum|som|suma"
    r"|(gesamt|zwischen)?(summe|ergebnis)|(ins)?gesamt)( ?\(.*\))?",
    re.IGNORECASE,
)

MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan january januari januar jänner ene enero",
            "feb february februari februar febrero",
            "mar march mrt maart mrz märz marzo",
            "apr april abr abril",
            "may mei mai mayo",
            "jun june juni junio",
            "jul july juli julio",
            "aug august augustus ago agosto",
            "sep sept september septiembre",
            "oct october okt oktober octubre",
            "nov november noviembre",
            "dec december dez dezember dic diciembre",
        ],
        start=1,
    )
    for name in _words(names)
}


def meaning(text: str, words: dict[str, tuple[str, ...]]) -> str | None:
    """The entry of `words` that `text` is a word for."""
    word = plain(text)
    return next((name for name, known in words.items() if word in known), None)
