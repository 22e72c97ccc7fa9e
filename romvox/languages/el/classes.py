from romvox.packs import load_pack
from romvox.text.pronouncer import load_pronouncer

classify = load_pronouncer(load_pack("el")).classify  # MOVED
