"""Whether a file keeps to the schemas of Office Open XML, by openxml-audit."""

from openxml_audit import OpenXmlValidator


def faults_of(path):
    return [str(one) for one in OpenXmlValidator().validate(path).errors if one.severity.name == "ERROR"]
