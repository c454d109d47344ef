"""A small made-up table in each layout, to fill in. Each reads with no question."""

TEMPLATES = {
    "Dated work orders": {
        "work_orders.csv": """Asset,Date,Record,Failure mode,Installation date,Duty
P-101,2019-03-14,failure,seal,2016-05-01,acid
P-101,2021-08-30,replacement,casing,2016-05-01,acid
P-101,2023-12-31,end,,2016-05-01,acid
P-102,2020-11-19,failure,seal,2017-02-15,water
P-102,2022-06-21,preventive,,2017-02-15,water
P-102,2023-12-31,end,,2017-02-15,water
"""
    },
    "Ages or meter readings": {
        "ages.csv": """Asset,Age (hours),Event
Truck 1,1200,failure
Truck 1,3400,failure
Truck 1,5000,end
Truck 2,800,start
Truck 2,2900,failure
Truck 2,4100,pm
Truck 2,6000,end
"""
    },
    "Failures and an asset register": {
        "failures.csv": """Asset,Date,Failure mode
P-101,2019-03-14,seal
P-101,2021-08-30,bearing
P-102,2020-11-19,seal
""",
        "register.csv": """Asset,Installation date,Observed from,Observed until,Duty
P-101,2016-05-01,2018-01-01,2023-12-31,acid
P-102,2017-02-15,2018-01-01,2023-12-31,water
P-103,2018-09-20,2018-09-20,2023-12-31,water
""",
    },
    "One column for each system": {
        "columns.csv": """Pump A (days),Pump B (days),Pump C (days)
120,85,300
410,390,615
640,560,700+
730+,730+,
"""
    },
    "One row for each system": {
        "rows.csv": """System,Gap 1 (days),Gap 2 (days),Gap 3 (days)
Pump A,120,290,320+
Pump B,85,305,340+
Pump C,300,430+,
"""
    },
    "Lifetimes": {
        "lifetimes.csv": """Unit,Entry (hours),Lifetime (hours),Status
B-1,0,4100,failed
B-2,0,5000,suspended
B-3,1500,6200,failed
B-4,0,2900,failed
"""
    },
    "Inspections": {
        "inspections.csv": """Last seen working (months),Found failed (months),Count
0,6,1
6,12,2
12,18,4
18,,43
"""
    },
    "Repair durations": {
        "repairs.csv": """Asset,Duration (hours),Status,Shift
Truck 1,2.5,done,day
Truck 1,6.0,done,night
Truck 2,1.5,done,day
Truck 2,30.0,open,night
"""
    },
    "Failures and exposure": {
        "counts.csv": """Component,Source,Failures,Exposure (hours)
regulator,Site A,3,44300
regulator,Site B,0,87600
filter,Site A,1,44300
filter,Site B,2,87600
"""
    },
}
