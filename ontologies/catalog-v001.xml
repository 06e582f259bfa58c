<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!-- Tells Protégé where the caseframe vocabulary is. caseframe itself needs no entry for it. -->
<catalog prefer="public" xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
    <uri name="urn:caseframe:" uri="../pipeline/caseframe/data/ontology/caseframe.ttl"/>
</catalog>
