"""What people call the columns of a job table."""

import re
import unicodedata

# For each column: its names, best first, and then its symbols.
_SPELLINGS = {
    "job": (
        "job jobs jobname name task taskname tasks jobid jobno jobnumber taskid id order orderno "
        "part item 工件 工件名称 工件号 工件编号 任务 作业 名称",
        "j",
    ),
    "normal_time": (
        "normaltime normalprocessingtime processingtime processingtimes processtime proctime "
        "basetime duration time 正常加工时间 加工时间 工时",
        "p pbar barp",
    ),
    "resource_cost": (
        "resourcecost unitresourcecost resourceunitcost resourceprice unitcost costperunit "
        "资源量的单位费用 资源单位费用 单位资源费用 单位费用 资源费用 资源成本",
        "v",
    ),
    "compression_rate": ("compressionrate compressionspeed 压缩速度 压缩速率 压缩率", "a"),
    "max_resource": (
        "maxresource maxresources maximumresource resourcelimit resourcebound upperbound "
        "resourceupperbound 资源量的上界 资源量上界 资源上界 资源上限 最大资源量 最大资源",
        "u ubar baru umax maxu",
    ),
    "learning": ("learning learningindex learningexponent 学习指标 学习指数 学习因子", ""),
    "due_date": ("duedate duedates due deadline 工期 交货期", "d"),
    "weight": ("weight weights priority 权重 权", "w"),
}
# These are used only where no header above serves, and never cause a refusal by being there.
_FALLBACKS = {
    "job": "activity activities activityname",
    "normal_time": "pt normalduration 正常加工時間 加工時間 工時",
    "crash_time": "crashtime crashduration crashedtime crashingtime crashedduration",
    "normal_cost": "normalcost",
    "crash_cost": "crashcost crashedcost crashingcost",
    "cost_slope": "costslope slope",
}
FALLBACK_RANK = 10_000
TIME_UNIT = r"(in[\s_])?(h|hrs?|hours?|mins?|minutes?|s|secs?|seconds?|days?|weeks?|小时|分钟)"
UNIT_WORD = "units?|uom|einheit|单位"
BRACKETS = r"\(.*?\)|\[.*?\]|（.*?）|【.*?】"


def _spelled_out() -> dict[str, tuple[str, int]]:
    """Each name alone, each symbol alone, and each name followed by a symbol: 'job j', 'p_i'."""
    known: dict[str, tuple[str, int]] = {}
    for column, (names, letters) in _SPELLINGS.items():
        symbols = [letter + index for letter in letters.split() for index in ("", "j", "i")]
        for name in [*names.split(), ""]:
            for symbol in ["", *symbols]:
                known.setdefault(name + symbol, (column, len(known)))
    del known[""]
    for column, names in _FALLBACKS.items():
        known |= dict.fromkeys(names.split(), (column, FALLBACK_RANK))
    return known


_KNOWN = _spelled_out()


def recognise(header: str) -> tuple[str, int] | None:
    """The column that a header names, with a rank that is lower for plainer spellings."""
    if len(header) > 100:
        return None
    text = unicodedata.normalize("NFKD", header).casefold()
    if re.match(r"crash(ing)?[\W_]*cost.*(/|per)", text):
        return _KNOWN["costslope"]
    text = re.sub(rf"[\s_/,]+{TIME_UNIT}$", "", re.sub(BRACKETS, "", text).strip())
    # A delimiter is kept: it means that the line was split at the wrong one.
    return _KNOWN.get(re.sub(r"[^\w,;|]|_", "", text))


def role(header: str, fallbacks: bool = False) -> str | None:
    """The column that a header names, if it is a usual spelling or `fallbacks` count too."""
    name, rank = recognise(header) or (None, 0)
    return name if fallbacks or rank < FALLBACK_RANK else None
