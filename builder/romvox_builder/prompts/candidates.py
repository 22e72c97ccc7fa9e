from romvox.packs import load_pack
from romvox_builder.prompts import SENTENCES

OWN_SENTENCES = load_pack().layers(SENTENCES)[0]  # MOVED: romvox_builder.prompts.own_sentences(pack)
